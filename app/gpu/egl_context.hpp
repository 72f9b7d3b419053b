// Contexts without a display. Built only where EGL is found.
#pragma once

#include "gpu/context.hpp"

namespace triorder::app {

unsigned egl_device_count();

/// On one of EGL's devices or, without a number, on Mesa's surfaceless platform. Throws NoOpenGL.
std::unique_ptr<Context> open_egl_context(std::optional<unsigned> device);

}  // namespace triorder::app
