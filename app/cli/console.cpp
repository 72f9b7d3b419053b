#include "cli/console.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <mutex>

#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

#include "gpu/stopwatch.hpp"
#include "report/table.hpp"
#include "support/basics.hpp"

namespace triorder::app {
namespace {

constexpr const char* erase_line = "\r\033[K";

bool errors_go_to_terminal() {
  static const bool terminal = isatty(fileno(stderr)) != 0;
  return terminal;
}

// The end of a long label: a line that wraps cannot be erased.
std::string shortened(std::string_view label, std::size_t limit) {
  if (label.size() <= limit) return printable(label);
  std::size_t start = label.size() - limit + 3;
  while (start < label.size() && (label[start] & 0xc0) == 0x80) ++start;
  return "..." + printable(label.substr(start));
}

void print_message(std::string_view kind, std::string_view message) {
  std::string text = fmt::format("{}triorder: {}: ", errors_go_to_terminal() ? erase_line : "", kind);
  const char* indent = "";
  for (const std::string_view line : split(message, '\n')) {
    text += indent + printable(line) + '\n';
    indent = "  ";
  }
  std::fputs(text.c_str(), stderr);
}

}  // namespace

void print_result(std::string_view text) {
  if (errors_go_to_terminal()) std::fputs(erase_line, stderr);
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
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
      std::fputs(fmt::format("{}{} {:.0f}%", erase_line, text, 100 * fraction).c_str(), stderr);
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
  const std::string line =
      fmt::format("{}[{:-<{}}] {}/{} {} {:.0f}%", erase_line, std::string(width * done / total, '#'), width,
                  done, total, shortened(step, 38), 100 * fraction);
  std::fputs(line.c_str(), stderr);
}

}  // namespace triorder::app
