#include "text/scanner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "support/basics.hpp"
#include "text/text.hpp"

namespace triorder {
namespace {

std::optional<double> parse_plain_real(std::string_view word) {
  double value = 0;
  const char* const first = word.data();  // NOLINT(bugprone-suspicious-stringview-data-usage)
  const auto [end, error] = std::from_chars(first, first + word.size(), value);
  if (error == std::errc::invalid_argument || end != first + word.size()) return std::nullopt;
  if (error == std::errc()) return value;
  const bool tiny = word.find('-', 1) != std::string_view::npos;
  return tiny ? 0.0 : std::numeric_limits<double>::infinity();
}

// The size of the line end at the front of `text`, or 0.
std::size_t line_end_size(std::string_view text) {
  if (text.starts_with("\r\n")) return 2;
  // What a CRLF file becomes when it is written in text mode once more.
  if (text.starts_with("\r\r\n")) return 3;
  return !text.empty() && is_line_end(text[0]) ? 1 : 0;
}

}  // namespace

std::optional<double> parse_real(std::string_view word) {
  if (const std::optional<double> value = parse_plain_real(word)) return value;
  constexpr std::string_view minus_sign = "\xE2\x88\x92";
  std::string plain(word);
  if (plain.starts_with(minus_sign)) plain.replace(0, minus_sign.size(), "-");
  if (plain.starts_with('+') && !plain.starts_with("+-")) plain.erase(0, 1);
  // A comma at either end separates numbers.
  if (plain.starts_with(',') || plain.ends_with(',')) return std::nullopt;
  std::replace(plain.begin(), plain.end(), ',', '.');
  if (plain.starts_with("1.#") || plain.starts_with("-1.#")) return std::numeric_limits<double>::quiet_NaN();
  return parse_plain_real(plain);
}

std::optional<std::int64_t> parse_integer(std::string_view word) {
  if (const auto value = parse_number<std::int64_t>(word)) return value;
  // In "1,000" and "1.000" the mark may group thousands.
  const std::size_t mark = word.find_first_of(".,");
  if (mark != std::string_view::npos && word.size() - mark == 4) return std::nullopt;
  const std::optional<double> real = parse_real(word);
  if (!real || !(std::abs(*real) < 1e15) || *real != std::floor(*real)) return std::nullopt;
  return static_cast<std::int64_t>(*real);
}

float to_float(double value) {
  // The largest float's own decimal, 3.4028235e38, lies a little above it.
  constexpr double rounds_to_infinity = 0x1.ffffffp127;
  constexpr double largest = std::numeric_limits<float>::max();
  if (std::abs(value) >= rounds_to_infinity) return std::numeric_limits<float>::infinity();
  return static_cast<float>(std::clamp(value, -largest, largest));
}

std::size_t line_number(std::string_view text, std::size_t offset) {
  std::size_t line = 1;
  for (std::size_t i = 0; i < offset; ++i) {
    if (!is_line_end(text[i])) continue;
    i += line_end_size(text.substr(i)) - 1;
    ++line;
  }
  return line;
}

void fail_at(std::string_view text, std::size_t offset, std::string_view cause) {
  throw Error(fmt::format("line {}: {}", line_number(text, offset), cause));
}

std::string_view line_ending(std::string_view text) {
  const std::size_t end = text.find_first_of("\r\n");
  return end == std::string_view::npos ? "\n" : text.substr(end, line_end_size(text.substr(end)));
}

// Besides spaces and tabs, these come from web pages (no-break spaces), joined files (byte-order marks) and
// DOS (a closing Ctrl-Z).
std::size_t Scanner::blank_size() const {
  const std::string_view rest = text_.substr(offset_);
  if (rest.empty()) return 0;
  if (rest[0] == ' ' || rest[0] == '\t' || rest[0] == '\f' || rest[0] == '\v' || rest[0] == '\x1A') return 1;
  if (rest == std::string_view("\0", 1)) return 1;
  if (rest.starts_with("\xC2\xA0")) return 2;
  if (rest.starts_with("\xEF\xBB\xBF")) return 3;
  if (rest[0] != '\\' || !continued_lines_) return 0;
  const std::size_t end = std::min(rest.find_first_not_of(" \t", 1), rest.size());
  return end == rest.size() || is_line_end(rest[end]) ? end + line_end_size(rest.substr(end)) : 0;
}

void Scanner::skip_odd_blanks() {
  for (std::size_t size = blank_size(); size != 0; size = blank_size()) offset_ += size;
}

bool Scanner::oddly_ends_word() const {
  if (text_[offset_] != '#') return text_[offset_] == '\r' || blank_size() != 0;
  const std::string_view rest = text_.substr(offset_);
  const bool in_number = offset_ > 0 && text_[offset_ - 1] == '.' &&
                         (rest.starts_with("#IN") || rest.starts_with("#QNAN") || rest.starts_with("#SNAN"));
  return !in_number;
}

void Scanner::skip_to_word() {
  for (skip_blanks(); !at_end() && (text_[offset_] == '#' || is_line_end(text_[offset_])); skip_blanks()) {
    next_line();
  }
}

void Scanner::expect_line_end() {
  const std::string_view extra = word();
  if (!extra.empty()) fail(fmt::format("expected the end of the line, not {}", quote(extra)));
}

std::string_view Scanner::any_word() {
  skip_to_word();
  return word();
}

std::string_view Scanner::rest_of_line() {
  skip_blanks();
  const std::size_t start = offset_;
  while (!at_end() && !is_line_end(text_[offset_])) ++offset_;
  const std::string_view rest = text_.substr(start, offset_ - start);
  return rest.substr(0, rest.find_last_not_of(" \t") + 1);
}

void Scanner::next_line() {
  while (!at_end() && !is_line_end(text_[offset_])) ++offset_;
  offset_ += line_end_size(text_.substr(offset_));
}

void Scanner::fail_expecting(std::string_view word, std::string_view what) const {
  if (!word.empty()) fail(fmt::format("expected {}, found {}", what, quote(word)));
  fail(fmt::format("expected {}, but the {} ends", what, at_end() ? "file" : "line"));
}

double Scanner::real(std::string_view word, std::string_view what) const {
  const std::optional<double> value = parse_real(word);
  if (!value) fail_expecting(word, what);
  return *value;
}

std::int64_t Scanner::integer(std::string_view word, std::string_view what) const {
  const std::optional<std::int64_t> value = parse_integer(word);
  if (!value) fail_expecting(word, what);
  return *value;
}

double Scanner::coordinate(std::string_view word) const {
  const double value = real(word, "a coordinate");
  if (!std::isfinite(to_float(value)))
    fail(fmt::format("the coordinate {} is not a finite number", quote(word)));
  return value;
}

}  // namespace triorder
