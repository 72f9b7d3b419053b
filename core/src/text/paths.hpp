// What is asked of the file system about a path. Use these, and not their namesakes in std::filesystem: on
// Windows, GCC's take a network share for a folder of the current drive, see no links, and count whole
// seconds.
#pragma once

#include <cstdint>
#include <filesystem>

namespace triorder {

/// `path` from the current folder, which an empty path stands for. Links are not followed.
std::filesystem::path absolute_path(const std::filesystem::path& path);

/// The absolute path without links, as far as it exists.
std::filesystem::path real_path(const std::filesystem::path& path);

/// Without "." and, where a name precedes it, "..". Only the text counts.
std::filesystem::path normal_path(const std::filesystem::path& path);

/// Whether the name itself is a symbolic link or, on Windows, a junction.
bool is_link(const std::filesystem::path& path);

/// How many hard links a file has. 0 if there is no such file.
std::uintmax_t name_count(const std::filesystem::path& path);

/// When a file was last written, in units that are good only for comparing. All missing files have the same.
std::int64_t write_time(const std::filesystem::path& path);

}  // namespace triorder
