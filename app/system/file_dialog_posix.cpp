// KDE's dialog through kdialog, and GTK's through zenity. Each prints the path, or exits with 1 if cancelled.
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cctype>
#include <csignal>
#include <cstdlib>
#include <string_view>

#include "system/file_dialog.hpp"

extern char** environ;  // NOLINT(readability-redundant-declaration): only some systems declare it.

namespace triorder::app {
namespace {

using CommandLine = std::vector<std::string>;

CommandLine zenity_command(const FileQuestion& question) {
  // GTK's patterns tell capitals from small letters.
  std::string names;
  std::string patterns;
  for (const std::string& extension : question.extensions) {
    names += extension + ' ';
    patterns += " *";
    for (const char c : extension) {
      const auto capital = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
      patterns += capital == c ? std::string{c} : std::string{'[', c, capital, ']'};
    }
  }
  CommandLine command{"zenity",
                      "--file-selection",
                      "--title=" + question.title,
                      "--filename=" + question.start.string(),
                      "--file-filter=" + names + '|' + patterns,
                      "--file-filter=All files | *"};
  if (question.writes) command.insert(command.end(), {"--save", "--confirm-overwrite"});
  return command;
}

CommandLine kdialog_command(const FileQuestion& question) {
  std::string patterns;
  for (const std::string& extension : question.extensions)
    patterns += (patterns.empty() ? "*" : " *") + extension;
  return {"kdialog",
          "--title",
          question.title,
          question.writes ? "--getsavefilename" : "--getopenfilename",
          question.start.string(),
          "Supported files (" + patterns + ")\nAll files (*)"};
}

// Returns 0 if there is no such program.
pid_t spawn_with_output(CommandLine command, int output) {
  std::vector<char*> arguments;
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);

  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  // Our threads block the signals that end a program, and a child would inherit that.
  sigset_t none;
  sigemptyset(&none);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);

  pid_t child = 0;
  const int fault = posix_spawnp(&child, arguments[0], &files, &attributes, arguments.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  return fault == 0 ? child : 0;
}

class DialogProgram : public SystemFileDialog {
 public:
  explicit DialogProgram(const CommandLine& command) {
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0) return;
    for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
    output_ = ends[0];
    fcntl(output_, F_SETFL, O_NONBLOCK);
    child_ = spawn_with_output(command, ends[1]);
    close(ends[1]);
  }

  ~DialogProgram() override {
    if (output_ >= 0) close(output_);
    if (!is_running()) return;
    kill(child_, SIGKILL);
    waitpid(child_, nullptr, 0);
  }

  DialogProgram(const DialogProgram&) = delete;
  DialogProgram& operator=(const DialogProgram&) = delete;

  bool is_running() const { return child_ != 0; }

  std::optional<FileAnswer> answer() override {
    int status = 0;
    const pid_t ended = waitpid(child_, &status, WNOHANG);
    // After the wait, so that nothing is missed of a program that has ended.
    read_output();
    if (ended == 0) return std::nullopt;
    child_ = 0;
    if (ended < 0 || !WIFEXITED(status)) return FileAnswer{FileAnswer::failed};
    if (WEXITSTATUS(status) == 1) return FileAnswer{FileAnswer::cancelled};
    if (WEXITSTATUS(status) != 0 || !printed_.starts_with('/')) return FileAnswer{FileAnswer::failed};
    if (printed_.ends_with('\n')) printed_.pop_back();
    return FileAnswer{FileAnswer::chosen, printed_};
  }

 private:
  void read_output() {
    std::array<char, 4096> piece{};
    for (ssize_t size = 0; (size = read(output_, piece.data(), piece.size())) > 0;)
      printed_.append(piece.data(), size);
  }

  pid_t child_ = 0;
  int output_ = -1;
  std::string printed_;
};

}  // namespace

std::unique_ptr<SystemFileDialog> open_system_file_dialog(const FileQuestion& question) {
  const char* const variable = std::getenv("XDG_CURRENT_DESKTOP");
  const std::string_view desktop = variable != nullptr ? variable : "";
  // On a bare display, nothing would give a second window the keyboard.
  if (desktop.empty()) return nullptr;
  std::array commands{zenity_command(question), kdialog_command(question)};
  if (desktop.find("KDE") != std::string_view::npos) std::swap(commands[0], commands[1]);
  for (const CommandLine& command : commands) {
    auto dialog = std::make_unique<DialogProgram>(command);
    if (dialog->is_running()) return dialog;
  }
  return nullptr;
}

}  // namespace triorder::app
