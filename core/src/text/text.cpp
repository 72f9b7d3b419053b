#include "text/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <fstream>

namespace triorder {
namespace {

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";
constexpr char32_t byte_order_mark = 0xFEFF;
constexpr char32_t replacement = 0xFFFD;
constexpr char32_t invalid = 0xFFFFFFFF;

bool is_scalar(char32_t code) {
  return code < 0xD800 || (code >= 0xE000 && code <= 0x10FFFF);
}

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  int tail = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>((0xFF80 >> tail) | (code >> 6 * tail));
  while (tail-- > 0) text += static_cast<char>(0x80 | ((code >> 6 * tail) & 0x3F));
}

// Takes one character off the front of `text`, or one byte if that begins none.
char32_t take_utf8(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  const std::size_t tail = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < tail) return invalid;
  char32_t code = lead & (0x3F >> tail);
  for (std::size_t i = 0; i < tail; ++i) {
    if ((text[i] & 0xC0) != 0x80) return invalid;
    code = code << 6 | (text[i] & 0x3F);
  }
  constexpr std::array<char32_t, 4> lowest = {0, 0x80, 0x800, 0x10000};
  if (code < lowest[tail] || !is_scalar(code)) return invalid;
  text.remove_prefix(tail);
  return code;
}

std::size_t unit_size(Encoding::Unit unit) {
  return unit >= Encoding::utf32_little ? 4 : 2;
}

// How far to shift byte `i` of a code unit.
std::size_t byte_shift(Encoding::Unit unit, std::size_t i) {
  const bool big = unit == Encoding::utf16_big || unit == Encoding::utf32_big;
  return 8 * (big ? unit_size(unit) - 1 - i : i);
}

char32_t unit_at(std::string_view text, std::size_t offset, Encoding::Unit unit) {
  char32_t code = 0;
  for (std::size_t i = 0; i < unit_size(unit); ++i) {
    code |= char32_t{static_cast<unsigned char>(text[offset + i])} << byte_shift(unit, i);
  }
  return code;
}

// Without a mark, wide text shows itself by beginning mostly with ASCII.
Encoding detect_encoding(std::string_view text) {
  if (text.starts_with(utf8_mark)) return {Encoding::bytes, true};
  for (const auto unit :
       {Encoding::utf32_little, Encoding::utf32_big, Encoding::utf16_little, Encoding::utf16_big}) {
    const std::size_t size = unit_size(unit);
    const std::size_t count = std::min<std::size_t>(text.size() / size, 256);
    if (count == 0) continue;
    if (unit_at(text, 0, unit) == byte_order_mark) return {unit, true};
    std::size_t ascii = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const char32_t code = unit_at(text, i * size, unit);
      if (code >= '\t' && code < 0x7F) ++ascii;
    }
    if (2 * ascii > count) return {unit, false};
  }
  return {};
}

}  // namespace

std::string read_file(const std::filesystem::path& path, const Task& task) {
  const auto failure = [&](std::string_view cause) {
    return Error(fmt::format("{}: {}", display_path(path), cause));
  };
  const auto too_large = [&] {
    return failure(fmt::format("the file is over the limit of {} GiB", max_file_bytes >> 30));
  };
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::status(path, error);
  if (error) throw failure(error.message());
  if (is_directory(status)) throw failure("this is a folder, not a file");
  if (!is_regular_file(status) && !is_fifo(status)) throw failure("this is a device, not a file");
  std::ifstream stream(path, std::ios::binary);
  if (!stream) throw failure(std::generic_category().message(errno));
  const std::uintmax_t size = is_regular_file(status) ? std::filesystem::file_size(path, error) : 0;
  if (error) throw failure(error.message());
  if (size > max_file_bytes) throw too_large();

  std::string bytes;
  bytes.reserve(size + 1);
  while (stream) {
    const std::size_t done = bytes.size();
    if (done > max_file_bytes) throw too_large();
    task.report(std::min<std::size_t>(done, size), size);
    // Asking for one byte more than the size finds the end. A pipe has no size.
    const std::size_t piece = done <= size ? std::min<std::size_t>(size + 1 - done, 1 << 22) : 1 << 16;
    bytes.resize(done + piece);
    stream.read(&bytes[done], static_cast<std::streamsize>(piece));
    bytes.resize(done + stream.gcount());
  }
  if (stream.bad()) throw failure(std::generic_category().message(errno));
  return bytes;
}

std::string read_text_file(const std::filesystem::path& path) {
  std::string text = read_file(path);
  decode_text(text);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
  return to_utf8(text);
}

Encoding decode_text(std::string& text) {
  const Encoding encoding = detect_encoding(text);
  if (encoding.unit == Encoding::bytes) {
    if (encoding.marked) text.erase(0, utf8_mark.size());
    return encoding;
  }
  const std::size_t size = unit_size(encoding.unit);
  std::string decoded;
  decoded.reserve(text.size() / size);
  for (std::size_t i = encoding.marked ? size : 0; i + size <= text.size(); i += size) {
    char32_t code = unit_at(text, i, encoding.unit);
    if (code >= 0xD800 && code < 0xDC00 && i + 2 * size <= text.size()) {
      const char32_t low = unit_at(text, i + size, encoding.unit);
      if (low >= 0xDC00 && low < 0xE000) {
        code = 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
        i += size;
      }
    }
    append_utf8(decoded, is_scalar(code) ? code : replacement);
  }
  text = std::move(decoded);
  return encoding;
}

void encode_text(std::string& text, Encoding encoding) {
  if (encoding.marked) text.insert(0, utf8_mark);
  if (encoding.unit == Encoding::bytes) return;
  const std::size_t size = unit_size(encoding.unit);
  std::string encoded;
  encoded.reserve(text.size() * size);
  const auto append = [&](char32_t unit) {
    for (std::size_t i = 0; i < size; ++i) encoded += static_cast<char>(unit >> byte_shift(encoding.unit, i));
  };
  for (std::string_view rest = text; !rest.empty();) {
    char32_t code = take_utf8(rest);
    if (code == invalid) code = replacement;
    if (size == 2 && code >= 0x10000) {
      append(0xD800 + ((code - 0x10000) >> 10));
      code = 0xDC00 + (code & 0x3FF);
    }
    append(code);
  }
  text = std::move(encoded);
}

std::string to_utf8(std::string_view text) {
  bool valid = true;
  for (std::string_view rest = text; valid && !rest.empty();) valid = take_utf8(rest) != invalid;
  if (valid) return std::string(text);
  // Windows-1252 differs from Latin-1 in these 32 codes, from 0x80 on.
  constexpr std::u32string_view differing = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  static_assert(differing.size() == 32);
  std::string converted;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    append_utf8(converted, byte >= 0x80 && byte < 0xA0 ? differing[byte - 0x80] : byte);
  }
  return converted;
}

std::string display_name(std::string_view name, std::size_t limit) {
  std::size_t size = std::min(name.size(), limit);
  while (size + 3 > limit && size > 0 && size < name.size() && (name[size] & 0xC0) == 0x80) --size;
  const std::string valid = to_utf8(name.substr(0, size));
  std::string shown;
  for (std::string_view rest = valid; !rest.empty();) {
    const char32_t code = take_utf8(rest);
    const bool control = code < ' ' || (code >= 0x7F && code < 0xA0);
    append_utf8(shown, code == '\t' ? ' ' : control ? '?' : code);
  }
  return shown;
}

std::string quote(std::string_view text) {
  constexpr std::size_t limit = 60;
  return fmt::format("\"{}{}\"", display_name(text, limit), text.size() > limit ? "..." : "");
}

std::string display_path(const std::filesystem::path& path) {
  const std::u8string name = path.u8string();
  return display_name(std::string(name.begin(), name.end()), name.size());
}

std::filesystem::path utf8_path(std::string_view name) {
  // Where names are UTF-16, as on Windows, there is none that is not valid text.
  constexpr bool names_are_bytes = sizeof(std::filesystem::path::value_type) == 1;
  const std::string bytes = names_are_bytes ? std::string(name) : to_utf8(name);
  return std::u8string(bytes.begin(), bytes.end());
}

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

std::string to_lower(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

}  // namespace triorder
