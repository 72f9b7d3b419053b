#include <windows.h>

#include "system/signals.hpp"

namespace triorder::app {
namespace {

// Windows calls it on a thread of its own, and then ends the process.
BOOL WINAPI end_on_console_event(DWORD /*event*/) {
  prepare_to_end();
  return FALSE;
}

}  // namespace

void watch_signals() {
  SetConsoleCtrlHandler(end_on_console_event, TRUE);
}

}  // namespace triorder::app
