// Words, numbers and lines of the text formats.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace triorder {

inline bool is_line_end(char c) {
  return c == '\n' || c == '\r';
}
inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

/// The number that all of `word` spells, with a point or a comma for decimals. It may be infinite or NaN,
/// also as Microsoft's C library prints those.
std::optional<double> parse_real(std::string_view word);

/// A whole number, which may be written as a real one.
std::optional<std::int64_t> parse_integer(std::string_view word);

/// The nearest float, or an infinity.
float to_float(double value);

/// Throws Error, naming the line of `text` that holds `offset`.
[[noreturn]] void fail_at(std::string_view text, std::size_t offset, std::string_view cause);

/// The line, from 1, that holds `offset`.
std::size_t line_number(std::string_view text, std::size_t offset);

/// How the first line of `text` ends; "\n" if it does not.
std::string_view line_ending(std::string_view text);

/// A cursor over text whose lines end in any way and whose comments run from '#' to the line's end.
class Scanner {
 public:
  /// With `continued_lines`, a backslash at a line's end joins the next line to it.
  explicit Scanner(std::string_view text, std::size_t offset = 0, bool continued_lines = false)
      : text_(text), offset_(offset), continued_lines_(continued_lines) {}

  std::size_t offset() const { return offset_; }
  bool at_end() const { return offset_ == text_.size(); }

  /// The next word on this line. Empty at a comment or the line's end.
  std::string_view word() {
    skip_blanks();
    const std::size_t start = offset_;
    while (offset_ < text_.size() && (is_plain(text_[offset_]) || !ends_word())) ++offset_;
    return text_.substr(start, offset_ - start);
  }

  /// The next word on this or a later line. Empty at the end of the text.
  std::string_view any_word();

  /// Moves to a comment or this line's end.
  void skip_words() {
    while (!word().empty()) {
    }
  }

  /// Fails if this line has another word.
  void expect_line_end();

  /// Moves to the next word on this or a later line.
  void skip_to_word();

  /// The rest of this line, comments included, without blanks at its ends.
  std::string_view rest_of_line();

  /// Moves to the start of the next line.
  void next_line();

  /// `word` as a number. Fails unless it is one; `what` names it for the message.
  double real(std::string_view word, std::string_view what) const;
  std::int64_t integer(std::string_view word, std::string_view what) const;

  /// Likewise, and fails unless a float can hold it.
  double coordinate(std::string_view word) const;

  /// Throws Error, naming this line.
  [[noreturn]] void fail(std::string_view cause) const { fail_at(text_, offset_, cause); }

 private:
  static bool is_plain(char c) { return c > '#' && c != '\\'; }
  void skip_blanks() {
    if (offset_ < text_.size() && text_[offset_] == ' ') ++offset_;
    if (offset_ < text_.size() && !is_plain(text_[offset_]) && text_[offset_] != '\n') skip_odd_blanks();
  }
  void skip_odd_blanks();
  std::size_t blank_size() const;
  bool ends_word() const { return text_[offset_] == ' ' || text_[offset_] == '\n' || oddly_ends_word(); }
  bool oddly_ends_word() const;
  [[noreturn]] void fail_expecting(std::string_view word, std::string_view what) const;

  std::string_view text_;
  std::size_t offset_;
  bool continued_lines_;
};

}  // namespace triorder
