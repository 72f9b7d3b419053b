#include "system/signals.hpp"

#include <csignal>
#include <cstdio>
#include <mutex>
#include <shared_mutex>
#include <system_error>
#include <thread>

#include "mesh/graph_cut.hpp"

namespace triorder::app {
namespace {

// Writes share the second lock. They pass the first on their way, so whoever holds both lets no new one
// begin.
std::mutex gate_lock;
std::shared_mutex writing_lock;
std::mutex last_words_lock;
std::string last_words;

}  // namespace

#ifdef _WIN32

// No other process can send SIGTERM here.
void watch_signals() {}

#else

namespace {

void end_on_signal(sigset_t watched) {
  int signal = 0;
  if (sigwait(&watched, &signal) != 0) return;
  const std::lock_guard gate(gate_lock);
  const std::scoped_lock lock(writing_lock, last_words_lock);
  std::fputs(last_words.c_str(), stderr);
  if (signal == SIGTERM) bar_graph_cuts();
  std::signal(signal, SIG_DFL);
  sigset_t taken;
  sigemptyset(&taken);
  sigaddset(&taken, signal);
  pthread_sigmask(SIG_UNBLOCK, &taken, nullptr);
  std::raise(signal);
}

}  // namespace

void watch_signals() {
  sigset_t blocked;
  sigset_t watched;
  sigemptyset(&blocked);
  sigemptyset(&watched);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    sigaddset(&blocked, signal);
    // One that the parent ignores, as nohup does, stays without effect.
    struct sigaction inherited{};
    sigaction(signal, nullptr, &inherited);
    if (inherited.sa_handler != SIG_IGN) sigaddset(&watched, signal);
  }
  // Every later thread inherits the mask.
  sigset_t before;
  pthread_sigmask(SIG_BLOCK, &blocked, &before);
  try {
    std::thread(end_on_signal, watched).detach();
  } catch (const std::system_error&) {
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
  }
}

#endif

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
