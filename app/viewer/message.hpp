#pragma once

#include <string>

namespace triorder::app {

/// Shown over the model until the user dismisses it.
struct Message {
  std::string text;
  bool error = false;
};

}  // namespace triorder::app
