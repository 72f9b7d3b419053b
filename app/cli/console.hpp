// Results go to standard output. Progress, notices and errors go to standard error.
#pragma once

#include <cstddef>
#include <mutex>
#include <string>
#include <string_view>

#include "gpu/stopwatch.hpp"
#include "triorder/error.hpp"

namespace triorder::app {

namespace exit_status {
inline constexpr int done = 0;
inline constexpr int bad_input = 1;
inline constexpr int wrong_usage = 2;
inline constexpr int no_opengl = 3;
inline constexpr int above_limit = 4;
}  // namespace exit_status

/// Throws Error if standard output cannot be written.
void print_result(std::string_view text);

/// One message each. Control characters in it, other than line ends, are made harmless.
void print_notice(std::string_view message);
void print_error(std::string_view message);

/// Shows "label 42%" in place if standard error is a terminal, and is empty otherwise. The next print clears
/// it.
Progress terminal_progress(const std::string& label);

/// The same for a batch: a bar of the models that are done, then one of the steps under way.
class ProgressBar {
 public:
  void show(std::size_t done, std::size_t total, std::string_view step, float fraction);

 private:
  std::mutex lock_;
  Stopwatch since_shown_;
};

}  // namespace triorder::app
