// Reading whole files, and the encodings in which people save text.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "support/task.hpp"

namespace triorder {

inline constexpr std::uint64_t max_file_bytes = std::uint64_t{16} << 30;

/// A file's bytes. Throws Error, naming the file, if it is unreadable or over max_file_bytes.
std::string read_file(const std::filesystem::path& path, const Task& task = {});

/// A text file as valid UTF-8 without a byte-order mark, its lines ended by '\n'. Throws as read_file does.
std::string read_text_file(const std::filesystem::path& path);

/// `bytes` stands for UTF-8 and every code page that extends ASCII.
struct Encoding {
  enum Unit { bytes, utf16_little, utf16_big, utf32_little, utf32_big };
  Unit unit = bytes;
  bool marked = false;  ///< It begins with a byte-order mark.
};

/// Removes a byte-order mark and turns UTF-16 and UTF-32 into UTF-8. Other bytes stay as they are.
Encoding decode_text(std::string& text);

/// Undoes decode_text.
void encode_text(std::string& text, Encoding encoding);

/// `text` if it is valid UTF-8, else its reading as Windows-1252.
std::string to_utf8(std::string_view text);

/// A name from a file, fit for a terminal: valid UTF-8 without control characters. It is cut after `limit`
/// bytes, which keeps one long name over many parts from filling the memory.
std::string display_name(std::string_view name, std::size_t limit = 255);

/// A piece of a file fit for a message: in quotes, short, valid UTF-8, without control characters.
std::string quote(std::string_view text);

/// A path fit for a message.
std::string display_path(const std::filesystem::path& path);

/// The path that a file names in UTF-8.
std::filesystem::path utf8_path(std::string_view name);

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words);

/// Lowers the ASCII letters, in any locale.
std::string to_lower(std::string_view text);

}  // namespace triorder
