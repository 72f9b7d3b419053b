// Writing files so that a full disk, an interrupt or a kill leaves the old ones whole.
#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>

namespace triorder {

/// Writes a temporary file, syncs it and renames it to `path`. An old file's permissions are kept, a symbolic
/// link is followed, and a device or pipe is written directly. Throws Error, naming the file.
void write_file_safely(const std::filesystem::path& path, std::string_view bytes);

struct OutputFile {
  std::filesystem::path path;
  std::string bytes;
};

/// Likewise, but renames none of the files until all are on disk, and then does so in order.
/// `last_check` runs between the two steps. If it throws, no file is replaced.
void write_files_safely(std::span<const OutputFile> files, const std::function<void()>& last_check = {});

}  // namespace triorder
