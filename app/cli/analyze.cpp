// triorder analyze: simulated cache misses, without a GPU.
#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "cli/common.hpp"
#include "cli/console.hpp"
#include "cli/workload_flags.hpp"
#include "orderings/ordering.hpp"
#include "orderings/strip_studies.hpp"
#include "report/analysis.hpp"
#include "report/json.hpp"

namespace triorder::app {
namespace {

struct AnalyzeArguments {
  Common common;
  std::vector<std::string> models;
  std::vector<std::string> named_orderings;
  std::vector<std::string> orderings;  // Those named, or else the default ones.
  std::vector<std::string> caches;
  std::vector<std::string> studies;
  std::optional<double> limit;
  unsigned vertex_stride = Workload().vertex_stride;

  bool wants(std::string_view study) const {
    return std::find(studies.begin(), studies.end(), study) != studies.end();
  }
};

// One model's results, gathered one ordering at a time so that only one is in memory.
struct Findings {
  Json json;
  Table misses{{"ordering"}};
  Table others;
  Table strips{{"ordering", "triangles", "strips", "swaps", "cost GL", "cost OpenGL"}};
  Table reuse{{"greatest distance between uses"}};
  std::vector<ReuseDistances> distances;
  std::string targets;
  std::string studies;
};

void add_ordering(Findings& findings, const Candidate& candidate, const OrderingFigures& figures,
                  const std::vector<NamedCache>& caches) {
  Json result = candidate_json(candidate);
  for (const std::size_t c : extras_last(caches)) {
    result["acmr"][caches[c].name] = figures.caches[c].acmr;
    result["acmr_per_original_triangle"][caches[c].name] = figures.caches[c].acmr_per_original;
    result["atvr"][caches[c].name] = figures.caches[c].atvr;
  }
  std::vector<Cell> row{candidate.label()};
  for (const OrderingFigures::Simulated& cache : figures.caches) row.emplace_back(cache.acmr_per_original, 3);
  findings.others.rows.push_back({candidate.label(),
                                  {candidate.build_ms, 1},
                                  {figures.caches.front().atvr, 3},
                                  {figures.overfetch, 2},
                                  {figures.overdraw, 3},
                                  static_cast<std::size_t>(figures.arrangement_length)});
  if (candidate.info.uses_target) {
    findings.targets +=
        fmt::format("{} is ordered for {}.\n", candidate.info.name, target_names(candidate.targets()));
  }
  result["overfetch"] = figures.overfetch;
  result["overdraw"] = figures.overdraw;
  result["arrangement_length"] = figures.arrangement_length;
  result["reuse_distance"] = {{"histogram", figures.reuse.histogram},
                              {"bound", figures.reuse.bound},
                              {"share_under_bound", figures.reuse.share_under_bound}};
  if (const auto& cost = candidate.strips) {
    result["strips"] = to_json(*cost);
    findings.strips.rows.push_back({candidate.label(), candidate.drawn.triangle_count(), cost->strips,
                                    cost->swaps, cost->gl, cost->opengl});
  }
  findings.json["results"].push_back(result);
  findings.misses.rows.push_back(std::move(row));
  findings.reuse.columns.push_back(candidate.label());
  findings.distances.push_back(figures.reuse);
}

void add_reuse_study(Findings& findings) {
  std::size_t bins = 0;
  for (const ReuseDistances& reuse : findings.distances) bins = std::max(bins, reuse.histogram.size());
  for (std::size_t bin = 0; bin <= bins; ++bin) {
    std::vector<Cell> row{bin < bins ? reuse_bin_name(bin) : "% under 12.72 sqrt(n)"};
    for (const ReuseDistances& reuse : findings.distances) {
      row.push_back(bin == bins ? Cell(100 * reuse.share_under_bound, 1)
                                : Cell(bin < reuse.histogram.size() ? reuse.histogram[bin] : 0));
    }
    findings.reuse.rows.push_back(std::move(row));
  }
  findings.studies +=
      "\nVertices by the distance, in triangles, between their uses:\n" + to_text(findings.reuse);
}

void add_buffer_study(Findings& findings, const std::vector<BufferCost>& costs) {
  Table table{{"buffer size", "FIFO", "LRU"}};
  for (const BufferCost& cost : costs) {
    findings.json["buffer_study"].push_back({{"size", cost.size}, {"fifo", cost.fifo}, {"lru", cost.lru}});
    table.rows.push_back({std::size_t{cost.size}, cost.fifo, cost.lru});
  }
  findings.studies +=
      "\nVertices sent for whole-face local strips, the buffer emptied between strips:\n" + to_text(table);
}

void add_strip_study(Findings& findings, const StripComparison& comparison) {
  Table table{{"kind", "variant", "strips", "swaps", "cost GL", "cost OpenGL"}};
  const auto add = [&](const char* kind, const StripVariant& variant) {
    const StripCost& cost = variant.cost;
    findings.json["strip_study"].push_back(
        {{"kind", kind}, {"variant", variant.name}, {"strips", to_json(cost)}});
    table.rows.push_back({kind, variant.name, cost.strips, cost.swaps, cost.gl, cost.opengl});
  };
  add("sgi", comparison.sgi);
  add("best local, GL", comparison.best_local.gl);
  add("best local, OpenGL", comparison.best_local.opengl);
  add("best global, GL", comparison.best_global.gl);
  add("best global, OpenGL", comparison.best_global.opengl);
  add("stripe", comparison.stripe);
  for (const StripVariant& variant : comparison.local) add("local", variant);
  for (const StripVariant& variant : comparison.global) add("global", variant);
  findings.studies += "\nVertices sent by each way of building strips:\n" + to_text(table);
}

// Returns whether every figure is within the limit.
bool analyze(AnalyzeArguments& arguments, const std::string& name, const std::vector<NamedCache>& caches,
             bool first) {
  Common& common = arguments.common;
  const Mesh mesh = common.load(name).mesh;
  Findings findings{model_json(name, mesh)};
  for (const NamedCache& cache : caches) findings.misses.columns.push_back(cache.name);
  findings.others.columns = {"ordering",  "build ms", "ATVR " + caches.front().name,
                             "overfetch", "overdraw", "arrangement"};
  std::vector<std::string> excesses;
  for (const std::string& ordering : arguments.orderings) {
    const std::vector<std::string>& named = arguments.named_orderings;
    if (common.leaves_out(name, mesh, ordering, std::count(named.begin(), named.end(), ordering) != 0))
      continue;
    const Candidate candidate = common.build(mesh, ordering);
    const OrderingFigures figures = analyse(candidate, caches, arguments.vertex_stride);
    add_ordering(findings, candidate, figures, caches);
    for (std::size_t c = 0; c < caches.size() && arguments.limit; ++c) {
      if (caches[c].extra || figures.caches[c].acmr_per_original <= *arguments.limit) continue;
      excesses.push_back(fmt::format("{}: the ACMR of {} at {} is {:.4f}, above {}", name, ordering,
                                     caches[c].name, figures.caches[c].acmr_per_original, *arguments.limit));
    }
  }
  const OrderOptions options = common.settings("studying strips").order;
  const Task task(options.progress);
  if (arguments.wants("reuse")) add_reuse_study(findings);
  if (arguments.wants("buffer")) add_buffer_study(findings, study_buffer_sizes(mesh, task, options.seed));
  if (arguments.wants("strips")) add_strip_study(findings, compare_strip_variants(mesh, task, options.seed));

  if (common.csv) {
    const char* rows = arguments.wants("buffer")   ? "buffer_study"
                       : arguments.wants("strips") ? "strip_study"
                                                   : "results";
    common.print_csv(flatten(findings.json, rows, {"model"}, caches));
  } else if (common.json) {
    print_result(to_line(findings.json));
  } else {
    print_result((first ? "" : "\n") + model_heading(name, mesh) +
                 "ACMR is cache misses per triangle of the model.\n" + findings.targets +
                 to_text(findings.misses) + "\nOverfetch and overdraw are by meshoptimizer.\n" +
                 to_text(findings.others) +
                 (findings.strips.rows.empty() ? "" : '\n' + to_text(findings.strips)) + findings.studies);
  }
  for (const std::string& excess : excesses) print_error(excess);
  return excesses.empty();
}

void review_flags(AnalyzeArguments& arguments) {
  Common& common = arguments.common;
  const bool studies_strips = arguments.wants("buffer") || arguments.wants("strips");
  common.review_orderings(arguments.orderings, studies_strips ? "--seed" : "");
  common.note_idle_device();
  if (!common.csv || !studies_strips) return;
  const char* reason = "under --csv, only the study's table is printed";
  common.note_idle("--vertex-stride", reason);
  if (arguments.limit) return;
  for (const char* flag : {"--ordering", "--cache", "--overdraw", "--reorder-vertices"})
    common.note_idle(flag, reason);
}

int run_analyze(AnalyzeArguments& arguments) {
  for (const std::string& study : arguments.studies) {
    if (study == "reuse" || study == "buffer" || study == "strips") continue;
    throw std::invalid_argument(fmt::format("--study: give reuse, buffer or strips, not '{}'", study));
  }
  if (arguments.common.csv && (arguments.studies.size() > 1 || arguments.wants("reuse"))) {
    throw std::invalid_argument(
        "--csv holds one table: give at most one --study, buffer or strips, or use --json");
  }
  // A limit is there to check the file as it is.
  if (arguments.limit && arguments.named_orderings.empty()) arguments.named_orderings = {original_ordering};
  arguments.orderings = chosen_orderings(arguments.named_orderings);
  Common& common = arguments.common;
  std::vector<NamedCache> caches = common.caches(arguments.caches);
  common.add_target_caches(caches, arguments.orderings);
  review_flags(arguments);
  bool within_limit = true;
  bool first = true;
  const int status = for_each_model(arguments.models, [&](const std::string& name) {
    within_limit = analyze(arguments, name, caches, first) && within_limit;
    first = false;
  });
  common.note_unused_flags();
  return status == exit_status::done && !within_limit ? exit_status::above_limit : status;
}

Action declare_analyze(const Flags& flags) {
  const auto arguments = std::make_shared<AnalyzeArguments>();
  flags.operands("MODEL", arguments->models, model_help);
  declare_comparison(flags, arguments->named_orderings, arguments->caches);
  flags.real(
      "--fail-above", "ACMR", arguments->limit, 0, 1000,
      "Exit with status 4 if an ACMR is above this [of the file, at fifo:16, fifo:32, nvidia and amd]");
  flags.list("--study", "reuse,buffer,strips", arguments->studies,
             "Add the reuse histogram, cost against buffer size, or the cost of every way to build strips");
  declare_stride(flags, arguments->vertex_stride);
  arguments->common.declare_output(flags);
  arguments->common.declare_loading(flags);
  arguments->common.declare_primitive(flags);
  arguments->common.declare_drawing(flags);
  arguments->common.declare_ordering(flags);
  return [arguments] { return run_analyze(*arguments); };
}

}  // namespace

Command analyze_command() {
  return {"analyze", "Simulate vertex caches on orderings of a model; needs no GPU", declare_analyze};
}

}  // namespace triorder::app
