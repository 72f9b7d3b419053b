// Windows gives a program one GPU for all its OpenGL, and decides which before the program starts.
#include "gpu/offload.hpp"

// The drivers of a laptop with two GPUs look for these among the program's exports, and then choose the
// discrete one. They are here because the linker takes this file only for its functions.
extern "C" {
__declspec(dllexport) unsigned long NvOptimusEnablement = 1;
__declspec(dllexport) int AmdPowerXpressRequestHighPerformance = 1;
}

namespace triorder::app {

bool window_gpu_is_chosen() {
  return false;
}

void request_window_gpu(const Device& /*device*/) {}

void withdraw_window_gpu_request() {}

const char* window_gpu_advice() {
  return "Choose a GPU for triorder.exe under Settings, System, Display, Graphics.";
}

}  // namespace triorder::app
