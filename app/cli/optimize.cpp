// triorder optimize: saves models in a better order.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <memory>

#include "cli/common.hpp"
#include "cli/console.hpp"
#include "io/save.hpp"
#include "measure/subject.hpp"
#include "mesh/build.hpp"
#include "mesh/index_stream.hpp"
#include "orderings/ordering.hpp"
#include "report/json.hpp"
#include "report/table.hpp"
#include "system/signals.hpp"
#include "text/uri.hpp"

namespace triorder::app {
namespace {

namespace fs = std::filesystem;

struct OptimizeArguments {
  Common common;
  std::vector<std::string> models;
  std::string output;
  std::string format;
  std::string ordering = default_ordering;
  std::vector<std::string> caches;
  bool reorder_blended = false;
};

// Of a mesh in its own order, as a triangle list.
std::vector<double> acmr_of(const Mesh& mesh, const std::vector<NamedCache>& caches) {
  Sequence sequence{.indices = mesh.indices};
  for (const Part& part : mesh.parts)
    sequence.part_starts.push_back(to_index(mesh.first_triangle(part.first_face)));
  sequence.part_starts.push_back(to_index(mesh.triangle_count()));
  const IndexStream stream = encode(sequence, Primitive::list);
  std::vector<double> figures;
  figures.reserve(caches.size());
  for (const NamedCache& cache : caches)
    figures.push_back(simulate_cache(stream, mesh.vertex_count(), cache.model).acmr);
  return figures;
}

// Those in which every triangle stays where it was.
std::size_t parts_kept(const Mesh& mesh, const Sequence& sequence, const Output& output) {
  std::size_t kept = 0;
  for (std::size_t p = 0; p < mesh.parts.size(); ++p) {
    const std::span<const Index> own = part_indices(mesh, p);
    const auto ordered = [&](std::size_t part) {
      return sequence.indices.begin() + 3 * std::ptrdiff_t{sequence.part_starts[part]};
    };
    if (output.left.contains(p) || std::equal(own.begin(), own.end(), ordered(p), ordered(p + 1))) ++kept;
  }
  return kept;
}

class Optimizer {
 public:
  explicit Optimizer(OptimizeArguments& arguments)
      : arguments_(arguments),
        common_(arguments.common),
        ordering_(find_ordering(arguments.ordering).info.name),
        caches_(common_.caches(arguments.caches)),
        output_(to_path(arguments.output)) {
    std::error_code error;
    into_folder_ = is_directory(output_, error) || !output_.has_filename();
    if (!into_folder_ && arguments.models.size() > 1) {
      if (format_of_extension(output_) || exists(output_, error)) {
        throw std::invalid_argument(
            fmt::format("with several models, -o names a folder, not '{}'", arguments.output));
      }
      into_folder_ = true;
    }
    if (!into_folder_ && !arguments.format.empty()) {
      throw std::invalid_argument("--format goes with an output folder; a file's extension names its format");
    }
    for (const std::string& name : arguments.models) {
      if (!is_sample(name)) owners_.emplace(real_path(to_path(name)), name);
    }
    common_.add_target_caches(caches_, {ordering_});
    common_.review_orderings({ordering_});
    common_.note_idle_device();
  }

  int run() {
    std::size_t saved = 0;
    const int status = for_each_model(arguments_.models, [&](const std::string& name) {
      optimize(name);
      ++saved;
    });
    common_.note_unused_flags();
    if (arguments_.models.size() == 1) return status;
    const std::string summary = fmt::format("{} of {} models saved, {} failed", saved,
                                            arguments_.models.size(), arguments_.models.size() - saved);
    if (common_.json || common_.csv) {
      common_.notice(summary);
    } else {
      print_result(summary + '\n');
    }
    return status;
  }

 private:
  // Refuses a path that is another model of this run, or was written for one.
  fs::path output_path(const std::string& name) const {
    if (!into_folder_) return output_;
    std::string sample = name + ".obj";
    std::replace(sample.begin(), sample.end(), ':', '-');
    fs::path path = output_ / to_path(is_sample(name) ? sample : name).filename();
    if (!arguments_.format.empty()) path.replace_extension(arguments_.format);
    const auto owner = owners_.find(real_path(path));
    if (owner != owners_.end() && owner->second != name) {
      throw Error(fmt::format("{}: not saved, because {} belongs to the model {}", name, to_name(path),
                              owner->second));
    }
    return path;
  }

  void tell(const std::string& name, const std::vector<std::string>& notices, Json& json) const {
    for (const std::string& notice : notices) {
      common_.notice(arguments_.models.size() == 1 ? notice : fmt::format("{}: {}", name, notice));
      json["notices"].push_back(notice);
    }
  }

  std::string order_saved(const std::vector<CacheModel>& targets, std::size_t kept, std::size_t parts) const {
    if (kept == parts) return "in its own order";
    return "in the order " + ordering_ + (targets.empty() ? "" : " for " + target_names(targets)) +
           (kept == 0 ? "" : fmt::format(", but {} of {} parts in their own,", kept, parts));
  }

  // Only a save without the flag shows whether it matters, so none is made once that is known.
  void look_for_blended(const Model& model, const Sequence& sequence, const fs::path& path) {
    if (!arguments_.reorder_blended || found_blended_) return;
    found_blended_ = prepare_save(model, sequence, path, {}).output.blended != 0;
    common_.observe("--reorder-blended", found_blended_, "no part would be left as blended");
  }

  void optimize(const std::string& name) {
    const fs::path path = output_path(name);
    // Both figures are those of files, so the first is taken without welding.
    Model model = common_.open(name, false);
    output_format(model, path);
    const std::vector<double> before = acmr_of(model.mesh, caches_);
    Json json = model_json(name, model.mesh);
    const std::string heading = model_heading(name, model.mesh);
    if (common_.loading.weld) {
      model = {};
      model = common_.open(name, true);
    }
    json["ordering"] = ordering_;
    json["notices"] = Json::array();
    tell(name, model.notices, json);

    common_.leaves_out(name, model.mesh, ordering_, true);
    const BuildSettings settings = common_.settings("ordering " + name);
    const Sequence sequence = build_sequence(model.mesh, ordering_, settings);
    tell(name, sequence.notices, json);
    look_for_blended(model, sequence, path);
    const PreparedSave prepared = prepare_save(model, sequence, path,
                                               {.reorder_vertices = settings.order.vertices_renumbered,
                                                .reorder_blended = arguments_.reorder_blended,
                                                .progress = common_.progress("saving " + name)});
    // If the folder cannot be made, the write says why.
    if (std::error_code error; into_folder_) create_directories(output_, error);
    finish_before_ending(path, [&] { commit_save(prepared); });
    owners_.emplace(real_path(path), name);
    tell(name, save_notices(prepared), json);

    const std::vector<double> after = acmr_of(prepared.mesh, caches_);
    const std::string output = to_name(path);
    json["output"] = model_json(output, prepared.mesh)["model"];
    // An ordering must gain nothing by adding triangles.
    const double growth = ratio(sequence.triangle_count(), model.mesh.triangle_count());
    Table table{{"cache", "ACMR before", growth > 1 ? "after, per original triangle" : "ACMR after"}};
    Table csv{{"model", "output", "ordering", "triangles", "cache", "acmr_before", "acmr_after",
               "acmr_after_per_original_triangle"}};
    for (std::size_t c = 0; c < caches_.size(); ++c) {
      table.rows.push_back({caches_[c].name, {before[c], 3}, {after[c] * growth, 3}});
    }
    for (const std::size_t c : extras_last(caches_)) {
      json["acmr_before"][caches_[c].name] = before[c];
      json["acmr_after"][caches_[c].name] = after[c];
      json["acmr_after_per_original_triangle"][caches_[c].name] = after[c] * growth;
      csv.rows.push_back({name,
                          output,
                          ordering_,
                          prepared.mesh.triangle_count(),
                          caches_[c].name,
                          {before[c], 4},
                          {after[c], 4},
                          {after[c] * growth, 4}});
    }
    const std::vector<CacheModel> targets = targets_of(find_ordering(ordering_).info, settings.order);
    const std::size_t kept = parts_kept(model.mesh, sequence, prepared.output);
    json["target"] = targets.empty() ? Json() : Json(target_names(targets));
    json["parts_in_own_order"] = kept;
    json["welded_corners"] = prepared.welded_corners;
    if (common_.csv) return common_.print_csv(csv);
    print_result(common_.json ? to_line(json)
                              : fmt::format("{}{}saved {} as {}", heading, to_text(table),
                                            order_saved(targets, kept, model.mesh.parts.size()),
                                            model_heading(output, prepared.mesh)));
  }

  const OptimizeArguments& arguments_;
  Common& common_;
  std::string ordering_;
  std::vector<NamedCache> caches_;
  fs::path output_;
  bool into_folder_ = false;
  bool found_blended_ = false;
  std::map<fs::path, std::string> owners_;  // The model that each file is, or was written for.
};

Action declare_optimize(const Flags& flags) {
  const auto arguments = std::make_shared<OptimizeArguments>();
  flags.operands("MODEL", arguments->models, model_help);
  flags.required_text("-o,--output", "OUT", arguments->output,
                      "The file to write, which may be the model's own, or a folder");
  flags.custom("--format", "obj|ply|off|glb|wrl", "The format to write into a folder [each model's own]",
               [&format = arguments->format](const std::string& text) {
                 if (!is_one_of(text, {"obj", "ply", "off", "glb", "wrl"})) {
                   throw std::invalid_argument(fmt::format("give obj, ply, off, glb or wrl, not '{}'", text));
                 }
                 format = text;
               });
  flags.text("--ordering", "NAME", arguments->ordering, "The ordering to save");
  flags.list("--cache", "C,D", arguments->caches, "Cache models for the ACMR before and after");
  flags.flag("--reorder-blended", arguments->reorder_blended,
             "Also reorder blended parts, whose look may change");
  arguments->common.declare_output(flags);
  arguments->common.declare_loading(flags);
  arguments->common.declare_drawing(flags);
  arguments->common.declare_ordering(flags);
  return [arguments] { return Optimizer(*arguments).run(); };
}

}  // namespace

Command optimize_command() {
  return {"optimize", "Save models with their triangles in a better order", declare_optimize};
}

}  // namespace triorder::app
