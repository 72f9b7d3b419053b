// Having windows drawn by another GPU than the display's, as on a laptop that has two.
#pragma once

#include "gpu/context.hpp"

namespace triorder::app {

/// Whether the environment already says which GPU draws windows.
bool window_gpu_is_chosen();

/// Asks that windows opened from now on be drawn by the device. The system may ignore that. No other thread
/// may be reading the environment.
void request_window_gpu(const Device& device);
void withdraw_window_gpu_request();

/// A sentence on how a user of this system chooses.
const char* window_gpu_advice();

}  // namespace triorder::app
