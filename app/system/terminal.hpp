// Standard output and standard error. Text is UTF-8, and a file or a pipe gets its very bytes on every
// system.
#pragma once

#include <string_view>

namespace triorder::app {

/// Writes and flushes. If it returns false, errno says why.
bool write_standard_output(std::string_view text);
void write_standard_error(std::string_view text);

bool errors_go_to_terminal();

/// Empties the line that the cursor is on and goes to its start, if errors go to a terminal.
void erase_terminal_line();

/// Windows opens a console for a program that is started by a click. This closes such a one, and no other.
void close_own_console();

/// Shows why the program ends in a dialog, if close_own_console has left nowhere else to read it.
void alert_without_console(std::string_view message);

}  // namespace triorder::app
