#include "text/uri.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "text/text.hpp"

namespace triorder {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view base64_digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

std::string percent_decoded(std::string_view uri) {
  std::string name;
  for (std::size_t i = 0; i < uri.size(); ++i) {
    unsigned byte = 0;
    const char* const digits = &uri[i] + 1;
    if (uri[i] == '%' && i + 2 < uri.size() &&
        std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2) {
      name += static_cast<char>(byte);
      i += 2;
    } else {
      name += uri[i];
    }
  }
  return name;
}

}  // namespace

bool is_data_uri(std::string_view uri) {
  return to_lower(uri.substr(0, 5)) == "data:";
}

std::string decode_data_uri(std::string_view uri) {
  const std::size_t comma = uri.find(',');
  if (comma == std::string_view::npos || !to_lower(uri.substr(0, comma)).ends_with(";base64")) {
    throw Error("the data URI is not base64");
  }
  std::array<int, 256> values{};
  values.fill(-1);
  for (int i = 0; i < 64; ++i) values[base64_digits[i]] = i;
  const std::string_view digits = uri.substr(0, uri.find_last_not_of('=') + 1).substr(comma + 1);
  std::string bytes;
  bytes.reserve(digits.size() / 4 * 3 + 2);
  unsigned bits = 0;
  int count = 0;
  for (const char& c : digits) {
    const int value = values[static_cast<unsigned char>(c)];
    if (c == ' ' || c == '\n' || c == '\r') continue;
    if (value < 0)
      throw Error(fmt::format("character {} of the data URI is not base64", &c - uri.data() + 1));
    bits = bits << 6 | value;
    count += 6;
    if (count >= 8) bytes += static_cast<char>(bits >> (count -= 8));
  }
  return bytes;
}

std::string encode_base64(std::string_view bytes) {
  std::string text;
  text.reserve(bytes.size() / 3 * 4 + 4);
  unsigned bits = 0;
  int count = 0;
  for (const char c : bytes) {
    bits = bits << 8 | static_cast<unsigned char>(c);
    for (count += 8; count >= 6;) text += base64_digits[(bits >> (count -= 6)) & 63];
  }
  if (count > 0) text += base64_digits[(bits << (6 - count)) & 63];
  while (text.size() % 4 != 0) text += '=';
  return text;
}

std::optional<fs::path> resolve_uri(std::string_view uri, const fs::path& folder) {
  std::string name = percent_decoded(uri);
  // Exporters on Windows write its separator, and some escape nothing.
  std::replace(name.begin(), name.end(), '\\', '/');
  if (name.starts_with("//") || name.find('\0') != std::string::npos) return std::nullopt;
  if (uri.find(':') < uri.find_first_of("/\\")) return std::nullopt;
  fs::path path = folder / utf8_path(name);
  std::error_code error;
  if (exists(path, error) || !exists(folder / utf8_path(uri), error)) return path;
  return folder / utf8_path(uri);
}

std::string path_to_uri(const fs::path& path) {
  std::string uri;
  for (const char8_t byte : path.generic_u8string()) {
    const auto c = static_cast<char>(byte);
    const bool plain =
        (c != '+' && base64_digits.find(c) != std::string_view::npos) || c == '.' || c == '-' || c == '_';
    uri += plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned>(byte));
  }
  return uri;
}

bool lies_within(const fs::path& path, const fs::path& folder) {
  const fs::path relative = real_path(path).lexically_relative(real_path(folder));
  return !relative.empty() && *relative.begin() != "..";
}

}  // namespace triorder
