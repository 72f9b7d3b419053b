#include "system/signals.hpp"

#include <mutex>
#include <shared_mutex>
#include <system_error>

#include "system/terminal.hpp"

namespace triorder::app {
namespace {

// Writes share the second lock. They pass the first on their way, so whoever holds both lets no new one
// begin.
std::mutex gate_lock;
std::shared_mutex writing_lock;
std::mutex last_words_lock;
std::string last_words;

}  // namespace

void prepare_to_end() {
  gate_lock.lock();
  std::lock(writing_lock, last_words_lock);
  write_standard_error(last_words);
}

void finish_before_ending(const std::filesystem::path& path, const std::function<void()>& write) {
  std::shared_lock lock(writing_lock, std::defer_lock);
  std::error_code absent;
  if (!std::filesystem::is_other(path, absent)) {
    const std::lock_guard gate(gate_lock);
    lock.lock();
  }
  write();
}

void set_last_words(std::string text) {
  const std::lock_guard lock(last_words_lock);
  last_words = std::move(text);
}

}  // namespace triorder::app
