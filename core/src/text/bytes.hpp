// Making a file's bytes: numbers in binary and in text, and copies with stretches replaced.
#pragma once

#include <array>
#include <bit>
#include <charconv>
#include <cstdint>
#include <string>
#include <string_view>

namespace triorder {

/// The little-endian number in the `size` bytes at `offset`, which the caller has checked.
inline std::uint32_t read_little(std::string_view bytes, std::size_t offset, std::size_t size = 4) {
  std::uint32_t value = 0;
  for (std::size_t i = size; i-- > 0;) value = value << 8 | static_cast<unsigned char>(bytes[offset + i]);
  return value;
}

inline void write_little(std::string& bytes, std::size_t offset, std::size_t value, std::size_t size = 4) {
  for (std::size_t i = 0; i < size; ++i) bytes[offset + i] = static_cast<char>(value >> 8 * i);
}

inline void append_little(std::string& bytes, std::size_t value, std::size_t size = 4) {
  for (std::size_t i = 0; i < size; ++i) bytes += static_cast<char>(value >> 8 * i);
}

template <std::size_t N>
void append_little(std::string& bytes, const std::array<float, N>& values) {
  for (const float value : values) append_little(bytes, std::bit_cast<std::uint32_t>(value));
}

template <std::size_t N>
void append_little(std::string& bytes, const std::array<double, N>& values) {
  for (const double value : values) {
    const auto bits = std::bit_cast<std::uint64_t>(value);
    append_little(bytes, bits & 0xffffffff);
    append_little(bytes, bits >> 32);
  }
}

/// Appends the fewest digits that read back as `value`, in any locale.
template <class T>
void append_number(std::string& text, T value) {
  std::array<char, 32> digits{};
  text.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr);
}

/// Appends each value after a space.
template <class T, std::size_t N>
void append_numbers(std::string& text, const std::array<T, N>& values) {
  for (const T value : values) append_number(text += ' ', value);
}

/// A colour channel from 0 to 1 as one from 0 to 255.
inline unsigned color_byte(float channel) {
  return channel > 0 ? (channel < 1 ? static_cast<unsigned>(channel * 510 + 1) / 2 : 255) : 0;
}

/// A copy of a text, in which stretches are replaced from front to back.
class Splice {
 public:
  explicit Splice(std::string_view text) : text_(text) { copy_.reserve(text.size()); }

  /// Copies up to `begin` and passes over the text up to `end`. Append the replacement to the result.
  std::string& replace(std::size_t begin, std::size_t end) {
    copy_ += text_.substr(copied_, begin - copied_);
    copied_ = end;
    return copy_;
  }

  /// Likewise for a view into the text.
  std::string& replace(std::string_view stretch) {
    const auto begin = static_cast<std::size_t>(stretch.data() - text_.data());
    return replace(begin, begin + stretch.size());
  }

  std::string finish() { return std::move(replace(text_.size(), text_.size())); }

 private:
  std::string_view text_;
  std::size_t copied_ = 0;
  std::string copy_;
};

}  // namespace triorder
