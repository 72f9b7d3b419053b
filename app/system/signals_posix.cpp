#include <csignal>
#include <system_error>
#include <thread>

#include "internal/shutdown.hpp"
#include "system/signals.hpp"

namespace triorder::app {
namespace {

void end_on_signal(sigset_t watched) {
  int signal = 0;
  if (sigwait(&watched, &signal) != 0) return;
  prepare_to_end();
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

}  // namespace triorder::app
