#include "viewer/saves.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "internal/files.hpp"
#include "measure/subject.hpp"
#include "report/savings.hpp"
#include "support/basics.hpp"
#include "system/signals.hpp"
#include "text/paths.hpp"

namespace triorder::app {
namespace {

namespace fs = std::filesystem;

double shaded_on_measured_gpus(const Mesh& mesh) {
  const std::vector<NamedCache> caches = measured_caches();
  const std::vector<double> parts = simulate_shading(mesh, caches, caches.size()).parts;
  return std::accumulate(parts.begin(), parts.end(), 0.0);
}

std::string conflict_of(const Model& model, const PreparedSave& prepared) {
  for (const fs::path& changed : changed_files(model)) {
    for (const fs::path& replaced : prepared.replaced) {
      if (std::error_code absent; fs::equivalent(changed, replaced, absent))
        return to_name(changed.filename()) + " has changed on disk since it was opened.";
    }
  }
  return "";
}

}  // namespace

void Saves::add(const std::string& path) {
  line_.push_back(
      {.path = path, .ordering = bench_.choices.ordering, .time_when_chosen = write_time(to_path(path))});
  bench_.retry(bench_.choices.ordering);
}

std::vector<std::string> Saves::pending() const {
  std::vector<std::string> paths;
  paths.reserve(line_.size());
  for (const Save& save : line_) paths.push_back(save.path);
  return paths;
}

void Saves::update() {
  for (bool moved = true; moved && !line_.empty() && !question_;) {
    Save& save = line_.front();
    moved = save.prepared ? write(save) : prepare(save);
  }
}

void Saves::answer(bool save) {
  const SaveQuestion question = std::exchange(question_, std::nullopt).value();
  if (!save) return give_up("you cancelled it");
  if (!question.conflict.empty()) line_.front().prepared->overwrite_changed = true;
}

void Saves::give_up(const std::string& cause) {
  if (!cause.empty())
    messages_.push_back({fmt::format("{} was not saved, because {}.", line_.front().path, cause), true});
  ++failures_;
  line_.pop_front();
}

bool Saves::prepare(Save& save) {
  const SharedCandidate whole = bench_.ordered(save.ordering, Urgency::command);
  if (!whole) {
    if (!bench_.gave_up(save.ordering)) return false;
    give_up("its ordering did not finish");
    return true;
  }
  const SaveOptions chosen{.reorder_vertices = whole->options.vertices_renumbered,
                           .reorder_blended = bench_.choices.reorder_blended};
  const auto make = [open = bench_.model(), whole, path = save.path, chosen](const Progress& progress) {
    SaveOptions options = chosen;
    options.progress = progress;
    const auto prepared =
        std::make_shared<PreparedSave>(prepare_save(open->model, whole->sequence, to_path(path), options));
    // Of the file itself, in which blended parts and strips may have kept their order.
    const double saving =
        1 - ratio(shaded_on_measured_gpus(prepared->mesh), shaded_on_measured_gpus(open->model.mesh));
    return std::make_shared<Draft>(Draft{prepared, conflict_of(open->model, *prepared), saving});
  };
  const std::string key = save.path + ' ' + bench_.order_key(save.ordering);
  const auto draft = bench_.jobs().want(
      draft_slot_, {key, "Preparing to save " + short_name(save.path), Urgency::command}, make);
  if (!draft_slot_.settled(key)) return false;
  const bool cancelled = draft_slot_.cancelled(key);
  draft_slot_.clear();
  if (!draft) {
    give_up(cancelled ? "you cancelled it" : "");
    return true;
  }
  save.label = label_with_targets(*whole);
  save.saving = draft->saving;
  save.prepared = draft->prepared;
  SaveQuestion question{save.path, save.prepared->changes, draft->conflict};
  const bool written_meanwhile =
      !save.prepared->replaced.empty() && write_time(to_path(save.path)) != save.time_when_chosen;
  if (question.conflict.empty() && written_meanwhile) {
    question.conflict = short_name(save.path) + " has changed on disk since you chose it.";
  }
  if (!question.changes.empty() || !question.conflict.empty()) question_ = std::move(question);
  return true;
}

bool Saves::write(const Save& save) {
  const auto commit = [prepared = save.prepared, path = save.path](const Progress& /*progress*/) {
    try {
      finish_before_ending(to_path(path), [&] { commit_save(*prepared); });
      return std::make_shared<std::string>();
    } catch (const ChangedOnDisk&) {
      return std::make_shared<std::string>(short_name(path) + ", or a file of it, has just changed on disk.");
    }
  };
  const auto conflict = bench_.jobs().want(
      conflict_slot_, {save.path, "Saving " + short_name(save.path), Urgency::command}, commit);
  if (!conflict_slot_.settled(save.path)) return false;
  const bool cancelled = conflict_slot_.cancelled(save.path);
  conflict_slot_.clear();
  if (!conflict) {
    give_up(cancelled ? "you cancelled it" : "");
  } else if (!conflict->empty()) {
    question_ = SaveQuestion{.path = save.path, .conflict = *conflict};
  } else {
    messages_.push_back(
        {fmt::format("Saved {} in the order of {}{}. It shades {:.1f}% {} vertices on the measured GPUs.",
                     save.path, save.label, bench_.choices.detail < 1 ? ", at full detail" : "",
                     100 * std::abs(save.saving), save.saving < 0 ? "more" : "fewer")});
    for (const std::string& notice : save.prepared->output.notices) messages_.push_back({notice});
    if (save.prepared->output.blended != 0) {
      messages_.push_back({"Reorder blended parts, under Ordering options, reorders them too."});
    }
    line_.pop_front();
  }
  return true;
}

}  // namespace triorder::app
