#include "cli/console.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstring>
#include <memory>
#include <mutex>

#include "gpu/stopwatch.hpp"
#include "report/table.hpp"
#include "support/basics.hpp"
#include "system/terminal.hpp"

namespace triorder::app {
namespace {

// The end of a long label: a line that wraps cannot be erased.
std::string shortened(std::string_view label, std::size_t limit) {
  if (label.size() <= limit) return printable(label);
  std::size_t start = label.size() - limit + 3;
  while (start < label.size() && (label[start] & 0xc0) == 0x80) ++start;
  return "..." + printable(label.substr(start));
}

void print_message(std::string_view kind, std::string_view message) {
  std::string text = fmt::format("triorder: {}: ", kind);
  const char* indent = "";
  for (const std::string_view line : split(message, '\n')) {
    text += indent + printable(line) + '\n';
    indent = "  ";
  }
  erase_terminal_line();
  write_standard_error(text);
}

}  // namespace

void print_result(std::string_view text) {
  erase_terminal_line();
  if (!write_standard_output(text)) {
    throw Error(fmt::format("cannot write to standard output: {}", std::strerror(errno)));
  }
}

void print_notice(std::string_view message) {
  print_message("note", message);
}

void print_error(std::string_view message) {
  print_message("error", message);
}

Progress terminal_progress(const std::string& label) {
  if (!errors_go_to_terminal()) return {};
  struct Pace {
    std::mutex lock;
    Stopwatch since_shown;
  };
  return [text = shortened(label, 72), pace = std::make_shared<Pace>()](float fraction) {
    const std::lock_guard lock(pace->lock);
    if (pace->since_shown.elapsed_ms() > 200) {
      pace->since_shown = {};
      erase_terminal_line();
      write_standard_error(fmt::format("{} {:.0f}%", text, 100 * fraction));
    }
    return true;
  };
}

void ProgressBar::show(std::size_t done, std::size_t total, std::string_view step, float fraction) {
  if (!errors_go_to_terminal()) return;
  const std::lock_guard lock(lock_);
  if (since_shown_.elapsed_ms() <= 200) return;
  since_shown_ = {};
  constexpr std::size_t width = 20;
  const std::string line = fmt::format("[{:-<{}}] {}/{} {} {:.0f}%", std::string(width * done / total, '#'),
                                       width, done, total, shortened(step, 38), 100 * fraction);
  erase_terminal_line();
  write_standard_error(line);
}

}  // namespace triorder::app
