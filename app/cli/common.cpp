#include "cli/common.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "cli/console.hpp"
#include "measure/probe.hpp"
#include "measure/subject.hpp"
#include "orderings/ordering.hpp"
#include "report/table.hpp"

namespace triorder::app {
namespace {

std::vector<std::string> without_repeats(std::vector<std::string> names) {
  std::set<std::string> seen;
  std::erase_if(names, [&](const std::string& name) { return !seen.insert(name).second; });
  return names;
}

}  // namespace

void Common::declare_output(const Flags& flags) {
  flags.flag("--json", json, "Print one JSON object a line");
  flags.flag("--csv", csv, "Print CSV");
  flags.exclusive("--json", "--csv");
  flags.flag("-q,--quiet", quiet, "Print no progress and no notices");
}

void Common::declare_loading(const Flags& flags) {
  flags.flag("--weld", loading.weld, "Merge vertices that have the same position");
  flags.flag("--allow-outside-files", loading.allow_outside_files,
             "Read glTF buffers outside the model's folder");
}

void Common::declare_search(const Flags& flags) {
  OrderOptions& options = settings_.order;
  flags.custom("--effort", "fast|default|max", "Trade time for quality", [&options](const std::string& text) {
    if (text != "fast" && text != "default" && text != "max") {
      throw std::invalid_argument(fmt::format("give fast, default or max, not '{}'", text));
    }
    options.effort = text == "fast" ? Effort::fast : text == "max" ? Effort::max : Effort::normal;
  });
  flags.custom("--seed", "N", "Seed for random choices [1]", [&options](const std::string& text) {
    const auto seed = parse_number<std::uint64_t>(text);
    if (!seed) throw std::invalid_argument(fmt::format("give a whole number from 0 up, not '{}'", text));
    options.seed = *seed;
  });
  flags.count("--threads", options.threads, 0, 1024,
              "Threads, or 0 for one a core; results do not depend on it");
}

void Common::declare_ordering(const Flags& flags) {
  flags.text("--target", "CACHE", target_,
             "The cache model to order for, or gpu, where an ordering takes one");
  declare_search(flags);
  const Flags own = flags.under("Settings of single orderings");
  std::set<std::string> declared;
  for (const Ordering& ordering : ordering_table()) {
    for (const Setting& setting : ordering.info.settings) {
      if (!declared.insert(setting.name).second) continue;
      const std::string kind = setting.choices.empty() ? fmt::format("{}..{}", setting.min, setting.max)
                                                       : fmt::format("{}", fmt::join(setting.choices, "|"));
      own.custom("--" + setting.name, kind, fmt::format("{} [{}]", setting.help, setting.default_value),
                 [this, name = setting.name](const std::string& text) {
                   settings_.order.settings[name] = text;
                   check_settings(settings_.order);
                 });
    }
  }
}

void Common::declare_drawing(const Flags& flags) {
  flags.flag("--reorder-vertices", settings_.order.vertices_renumbered, "Renumber vertices by first use");
  flags.real("--overdraw", "THRESHOLD", settings_.overdraw_threshold, 1, 3,
             "Then run meshoptimizer's overdraw pass, letting ACMR grow by this factor, such as 1.05");
}

void Common::declare_primitive(const Flags& flags, bool* both) {
  const std::string kinds = both != nullptr ? "strip|list|both" : "strip|list";
  flags.custom("--primitive", kinds, "How to draw orderings that have strips [strip]",
               [this, both, kinds](const std::string& text) {
                 if (text == "both" && both != nullptr) {
                   *both = true;
                 } else if (text != "strip" && text != "list") {
                   throw std::invalid_argument(fmt::format("give {}, not '{}'", kinds, text));
                 }
                 settings_.primitive = text == "list" ? Primitive::list : Primitive::strip;
               });
}

void Common::declare_device(const Flags& flags) {
  flags.count("--device", device, 0, 1000,
              "The OpenGL device, by its number in list [the first hardware one]");
}

Model Common::load(const std::string& name) const {
  LoadOptions options = loading;
  options.progress = progress("loading " + name);
  Model model = open_model(name, options);
  for (const std::string& message : model.notices) notice(message);
  return model;
}

CacheModel Common::cache(const std::string& name) {
  if (name != "gpu") return parse_cache_model(name);
  if (!probed_) {
    const std::unique_ptr<Context> context = open_context(device);
    const CacheProbe probe = probe_device(context->device, progress("probing"));
    const std::string message = fmt::format("{}: {}", context->device.label(), verdict(probe));
    if (!probe.fits()) throw Error(message);
    notice(message);
    probed_ = probe.model;
  }
  return *probed_;
}

std::vector<NamedCache> Common::caches(const std::vector<std::string>& names) {
  if (names.empty()) return usual_caches();
  std::vector<NamedCache> chosen;
  for (const std::string& name : without_repeats(names)) {
    chosen.push_back({name, cache(name)});
  }
  return chosen;
}

BuildSettings Common::settings(const std::string& label) {
  BuildSettings chosen = settings_;
  chosen.order.target = cache(target_);
  chosen.order.progress = progress(label);
  return chosen;
}

Candidate Common::build(const Mesh& mesh, const std::string& ordering) {
  Candidate candidate = build_candidate(mesh, ordering, settings("ordering with " + ordering));
  for (const std::string& message : candidate.sequence.notices)
    notice(fmt::format("{}: {}", ordering, message));
  return candidate;
}

void Common::notice(std::string_view message) const {
  if (!quiet) print_notice(message);
}

Progress Common::progress(const std::string& label) const {
  return quiet ? Progress() : terminal_progress(label);
}

void Common::print_csv(const Table& table) {
  print_result(to_csv(table, !csv_begun_));
  csv_begun_ = true;
}

void declare_comparison(const Flags& flags, std::vector<std::string>& orderings,
                        std::vector<std::string>& caches) {
  flags.list("--ordering", "A,B|all", orderings,
             fmt::format("Orderings to compare [{}]", fmt::join(featured_orderings(), ",")));
  flags.list("--cache", "C,D", caches, "Cache models to simulate [two FIFOs and two vendors' models]");
}

void check_output(const std::string& output, const std::vector<std::string>& inputs) {
  for (const std::string& input : inputs) {
    std::error_code missing;
    if (std::filesystem::equivalent(to_path(output), to_path(input), missing)) {
      throw std::invalid_argument(fmt::format("writing {} would destroy an input", output));
    }
  }
  std::error_code fault;
  const std::filesystem::path folder = to_path(output).parent_path();
  if (std::filesystem::is_directory(to_path(output), fault))
    throw Error(output + ": cannot write: it is a folder");
  if (!folder.empty() && !std::filesystem::is_directory(folder, fault)) {
    throw Error(output + ": cannot write: there is no such folder");
  }
}

std::vector<std::string> chosen_orderings(const std::vector<std::string>& names) {
  if (names.empty()) return featured_orderings();
  std::vector<std::string> chosen;
  for (const std::string& name : names) {
    if (name != "all") {
      chosen.push_back(find_ordering(name).info.name);
      continue;
    }
    for (const Ordering& ordering : ordering_table()) chosen.push_back(ordering.info.name);
  }
  return without_repeats(chosen);
}

int for_each_model(const std::vector<std::string>& models,
                   const std::function<void(const std::string&)>& body) {
  int status = exit_status::done;
  for (const std::string& name : models) {
    try {
      body(name);
    } catch (const Error& error) {
      print_error(error.what());
      status = exit_status::bad_input;
    } catch (const std::bad_alloc&) {
      print_error(name + ": out of memory");
      status = exit_status::bad_input;
    }
  }
  return status;
}

std::string model_heading(const std::string& name, const Mesh& mesh) {
  return printable(name) + ": " + describe(mesh) + '\n';
}

}  // namespace triorder::app
