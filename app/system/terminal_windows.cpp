// A console is written to in UTF-16 and by its own functions, so its code page and modes, which outlive the
// program, stay as they are.
#include <fcntl.h>
#include <io.h>
#include <windows.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <cstdio>

#include "system/terminal.hpp"
#include "system/wide_windows.hpp"

namespace triorder::app {
namespace {

std::atomic<bool> console_closed = false;

// _isatty would also say so of NUL.
bool is_console(DWORD stream) {
  DWORD mode = 0;
  return GetConsoleMode(GetStdHandle(stream), &mode) != 0;
}

bool write_stream(DWORD stream, std::FILE* file, std::string_view text) {
  if (!is_console(stream)) {
    _setmode(_fileno(file), _O_BINARY);
    return std::fwrite(text.data(), 1, text.size(), file) == text.size() && std::fflush(file) == 0;
  }
  const std::wstring wide = to_wide(text);
  for (std::wstring_view rest = wide; !rest.empty();) {
    // Line by line, since a console limits the size of a write.
    const std::size_t size = std::min(rest.find(L'\n'), rest.size() - 1) + 1;
    DWORD written = 0;
    if (WriteConsoleW(GetStdHandle(stream), rest.data(), static_cast<DWORD>(size), &written, nullptr) == 0) {
      errno = EIO;
      return false;
    }
    rest.remove_prefix(size);
  }
  return true;
}

}  // namespace

// The handles of a closed console may since have been given to files, so nothing is written to them.
bool write_standard_output(std::string_view text) {
  return console_closed || write_stream(STD_OUTPUT_HANDLE, stdout, text);
}

void write_standard_error(std::string_view text) {
  if (!console_closed) write_stream(STD_ERROR_HANDLE, stderr, text);
}

bool errors_go_to_terminal() {
  return !console_closed && is_console(STD_ERROR_HANDLE);
}

void erase_terminal_line() {
  const HANDLE console = GetStdHandle(STD_ERROR_HANDLE);
  CONSOLE_SCREEN_BUFFER_INFO screen;
  if (console_closed || GetConsoleScreenBufferInfo(console, &screen) == 0) return;
  const COORD start{0, screen.dwCursorPosition.Y};
  DWORD erased = 0;
  FillConsoleOutputCharacterW(console, L' ', screen.dwCursorPosition.X, start, &erased);
  SetConsoleCursorPosition(console, start);
}

void close_own_console() {
  std::array<DWORD, 2> users{};
  if (!is_console(STD_OUTPUT_HANDLE) || !is_console(STD_ERROR_HANDLE)) return;
  if (GetConsoleProcessList(users.data(), static_cast<DWORD>(users.size())) != 1) return;
  console_closed = FreeConsole() != 0;
}

void alert_without_console(std::string_view message) {
  if (console_closed) MessageBoxW(nullptr, to_wide(message).c_str(), L"triorder", MB_OK | MB_ICONERROR);
}

}  // namespace triorder::app
