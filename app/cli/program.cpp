// The list of subcommands, each defined in a file of its own, and the exit status of each kind of failure.
#include "cli/program.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <new>
#include <stdexcept>

#include "cli/console.hpp"
#include "cli/flags.hpp"
#include "gpu/context.hpp"
#include "measure/subject.hpp"
#include "system/terminal.hpp"
#include "text/spelling.hpp"

namespace triorder::app {

Command view_command();
Command list_command();
Command analyze_command();
Command bench_command();
Command optimize_command();
Command probe_command();
Command lod_command();
Command stack_command();
Command papers_command();
Command help_command();

std::vector<Command> commands() {
  return {
      // clang-format off
      view_command(),
      list_command(),
      analyze_command(),
      bench_command(),
      optimize_command(),
      probe_command(),
      lod_command(),
      stack_command(),
      papers_command(),
      help_command(),
      // clang-format on
  };
}

std::vector<std::string> command_names() {
  std::vector<std::string> names;
  for (const Command& command : commands()) names.emplace_back(command.name);
  return names;
}

namespace {

// Whatever does not begin with a subcommand is for the viewer, except a bare word that is no file.
void supply_subcommand(std::vector<std::string>& arguments) {
  const std::string first = arguments.empty() ? "" : arguments.front();
  const std::vector<std::string> known = command_names();
  if (std::find(known.begin(), known.end(), first) != known.end()) return;
  if (first == "-h" || first == "--help" || first == "--version") return;
  std::error_code fault;
  if (!first.empty() && first.front() != '-' && first.find_first_of("./\\:") == std::string::npos &&
      !std::filesystem::exists(to_path(first), fault)) {
    throw std::invalid_argument(fmt::format("'{}' is neither a file nor a subcommand{}: use one of {}", first,
                                            did_you_mean(first, known), fmt::join(known, ", ")));
  }
  arguments.insert(arguments.begin(), known.front());
}

int end_with(int status, const std::string& message) {
  print_error(message);
  alert_without_console(message);
  return status;
}

}  // namespace

int run_program(std::vector<std::string> arguments) {
  try {
    supply_subcommand(arguments);
    return parse_arguments(commands(), std::move(arguments))();
  } catch (const std::invalid_argument& error) {
    return end_with(exit_status::wrong_usage, std::string(error.what()) + "\nRun with --help for the usage.");
  } catch (const NoOpenGL& error) {
    return end_with(exit_status::no_opengl, error.what());
  } catch (const std::bad_alloc&) {
    return end_with(exit_status::bad_input, "out of memory");
  } catch (const std::exception& error) {
    return end_with(exit_status::bad_input, error.what());
  }
}

}  // namespace triorder::app
