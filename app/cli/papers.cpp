// triorder papers: the four papers' experiments, with our figures beside the published ones.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <memory>

#include "cli/common.hpp"
#include "cli/console.hpp"
#include "measure/subject.hpp"
#include "measure/timer_choice.hpp"
#include "papers/lab.hpp"
#include "report/json.hpp"

namespace triorder::app {
namespace {

struct PapersArguments {
  Common common;
  std::string folder;
  bool markdown = false;
  BenchSettings bench;
};

Json text_or_null(const std::string& text) {
  return text.empty() ? Json() : Json(text);
}

Json figure_json(const ExhibitRow& row, const ExhibitColumn& column, std::size_t c) {
  Json ours;
  std::vector<std::string> substitutes;
  if (!row.ours.empty() && row.ours[c]) {
    ours = column.decimals == 0 ? Json(std::llround(*row.ours[c])) : Json(*row.ours[c]);
    substitutes = row.substitutes;
    substitutes.insert(substitutes.end(), column.substitutes.begin(), column.substitutes.end());
    std::erase(substitutes, "");
  }
  const bool is_published = !row.published.empty() && !row.published[c].empty();
  return {{"mesh", row.mesh},
          {"path", text_or_null(row.path)},
          {"method", text_or_null(row.method)},
          {"column", column.name},
          {"published", is_published ? Json::parse(row.published[c]) : Json()},
          {"ours", ours},
          {"substitute", text_or_null(fmt::format("{}", fmt::join(substitutes, "; ")))}};
}

Json exhibit_json(const Lab& lab, const Paper& paper, const Exhibit& exhibit) {
  Json json{{"schema", json_schema},  {"paper", paper.key}, {"exhibit", exhibit.name},
            {"title", exhibit.title}, {"device", nullptr},  {"notes", exhibit.notes}};
  if (exhibit.timed_on_gpu) {
    json["device"] = {{"renderer", lab.rig->device.renderer},
                      {"software", lab.rig->device.software},
                      {"timer", to_string(lab.rig->timer)}};
  }
  for (const ExhibitRow& row : exhibit.rows) {
    for (std::size_t c = 0; c < exhibit.columns.size(); ++c) {
      json["figures"].push_back(figure_json(row, exhibit.columns[c], c));
    }
  }
  return json;
}

Table models_table(const std::vector<FoundModel>& models) {
  Table table{{"file", "vertices", "triangles", "taken for"}};
  for (const FoundModel& model : models) {
    const Specimen& found = model.specimen;
    table.rows.push_back({to_name(to_path(found.path).filename()), found.mesh.vertex_count(),
                          found.mesh.triangle_count(), found.name});
  }
  return table;
}

// Null if there is no OpenGL, unless a device was asked for.
std::unique_ptr<Context> try_context(const Common& common) {
  try {
    return open_context(common.device);
  } catch (const NoOpenGL& error) {
    if (common.device) throw;
    common.notice("frame rates are left empty: " + error.cause);
    return nullptr;
  }
}

int run_papers(PapersArguments& arguments) {
  Common& common = arguments.common;
  const std::vector<Paper> papers{bogomjakov_paper(), diaz_gutierrez_paper(), evans_paper(),
                                  bar_yehuda_paper()};
  std::vector<Signature> wanted;
  for (const Paper& paper : papers) wanted.insert(wanted.end(), paper.models.begin(), paper.models.end());

  Lab lab{.options = common.settings("ordering").order,
          .bench = arguments.bench,
          .feedback = {[&](const std::string& message) { common.notice(message); },
                       [&](const std::string& label) { return common.progress(label); }}};
  lab.models = find_models(arguments.folder, wanted, lab.feedback);
  const std::unique_ptr<Context> context = try_context(common);
  if (context) {
    lab.rig = Rig{context->device, choose_timer()};
  } else {
    for (const char* flag : {"--frames", "--vertex-load"}) common.note_idle(flag, "no frame is timed");
  }

  const bool for_reading = !common.json && !common.csv;
  const Markup markup = arguments.markdown ? Markup::markdown : Markup::text;
  if (for_reading && !lab.models.empty()) {
    print_result(heading("Models in the folder", 1, markup) + marked_up(models_table(lab.models), markup));
  }
  for (const Paper& paper : papers) {
    if (for_reading) print_result(heading(paper.citation, 1, markup));
    for (const Exhibit& exhibit : paper.run(lab)) {
      if (for_reading) {
        print_result(marked_up(exhibit, markup));
      } else if (common.json) {
        print_result(to_line(exhibit_json(lab, paper, exhibit)));
      } else {
        common.print_csv(flatten(exhibit_json(lab, paper, exhibit), "figures", {"paper", "exhibit"}));
      }
    }
  }
  return exit_status::done;
}

Action declare_papers(const Flags& flags) {
  const auto arguments = std::make_shared<PapersArguments>();
  flags.required_text("FOLDER", "", arguments->folder,
                      "Holds any of the papers' models, under any names; it may be empty");
  arguments->common.declare_output(flags);
  flags.flag("--markdown", arguments->markdown, "Print Markdown");
  flags.exclusive("--markdown", "--json");
  flags.exclusive("--markdown", "--csv");
  arguments->common.declare_device(flags);
  flags.count("--frames", arguments->bench.frames, 1, BenchSettings::max_frames,
              "Frames for each frame rate, over one orbit");
  flags.count("--vertex-load", arguments->bench.workload.vertex_load, 0, Workload::max_vertex_load,
              "Sines that each vertex computes");
  arguments->common.declare_search(flags);
  return [arguments] { return run_papers(*arguments); };
}

}  // namespace

Command papers_command() {
  return {"papers", "Run the four papers' experiments, and print our figures beside theirs", declare_papers};
}

}  // namespace triorder::app
