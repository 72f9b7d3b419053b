// triorder help: the usage, the man page and the shells' completions.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <memory>
#include <stdexcept>

#include "cli/completions.hpp"
#include "cli/console.hpp"
#include "cli/man_page.hpp"
#include "cli/program.hpp"
#include "text/spelling.hpp"
#include "text/text.hpp"

namespace triorder::app {
namespace {

struct HelpArguments {
  std::string command;
  bool man = false;
  std::string shell;
};

int run_help(const HelpArguments& arguments) {
  if (arguments.man || !arguments.shell.empty()) {
    print_result(arguments.man ? man_page(commands()) : completions(commands(), arguments.shell));
    return exit_status::done;
  }
  if (arguments.command.empty()) return parse_arguments(commands(), {"--help"})();
  const std::vector<std::string> known = command_names();
  if (std::find(known.begin(), known.end(), arguments.command) == known.end()) {
    throw std::invalid_argument(fmt::format("'{}' is no subcommand{}: use one of {}", arguments.command,
                                            did_you_mean(arguments.command, known), fmt::join(known, ", ")));
  }
  return parse_arguments(commands(), {arguments.command, "--help"})();
}

Action declare_help(const Flags& flags) {
  const auto arguments = std::make_shared<HelpArguments>();
  flags.text("SUBCOMMAND", "", arguments->command, "The one whose flags to show");
  flags.flag("--man", arguments->man, "Print the man page");
  flags.custom("--completion", "bash|zsh|fish", "Print the completions for this shell",
               [&shell = arguments->shell](const std::string& text) {
                 if (!is_one_of(text, {"bash", "zsh", "fish"}))
                   throw std::invalid_argument(fmt::format("give bash, zsh or fish, not '{}'", text));
                 shell = text;
               });
  flags.exclusive("--man", "--completion");
  for (const char* flag : {"--man", "--completion"}) flags.exclusive("SUBCOMMAND", flag);
  return [arguments] { return run_help(*arguments); };
}

}  // namespace

Command help_command() {
  return {"help", "Show a subcommand's flags, the man page or a shell's completions", declare_help};
}

}  // namespace triorder::app
