#pragma once

#include <string>
#include <vector>

namespace triorder::app {

struct OutputReader {
  std::string source;
  std::vector<std::string> unread;  ///< Outputs of a kind that it cannot declare, such as structures.
};

/// A fragment shader that reads every output of a vertex shader. The linker would otherwise drop the work
/// behind unread outputs, and the timed shader would be lighter than the one that was written.
OutputReader fragment_shader_for(const std::string& vertex_source);

}  // namespace triorder::app
