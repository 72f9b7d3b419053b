// Writing what is no model: a report, a picture, a program or records. None may replace what a user made.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace triorder::app {

/// Call it before long work. Throws std::invalid_argument if `output` is one of the `inputs`, a file that one
/// of them names (a texture, say), or any model, by its extension or its content. Throws Error if it is a
/// folder or has none to go into. An empty name is no file, and passes.
void check_output(const std::string& output, const std::vector<std::string>& inputs);

/// Checks again, since the work took time, and then replaces the file whole or not at all.
void write_output(const std::string& output, const std::vector<std::string>& inputs, std::string_view bytes);

/// Whether a file could be made in the folder. An empty path is the current one.
bool takes_new_files(const std::filesystem::path& folder);

}  // namespace triorder::app
