#include "cli/output_plan.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "measure/subject.hpp"
#include "system/signals.hpp"
#include "text/paths.hpp"
#include "text/text.hpp"
#include "text/uri.hpp"

namespace triorder::app {
namespace {

namespace fs = std::filesystem;

// A model from a stranger must not carry just any file of this machine into a folder that will be shipped.
bool may_be_shipped(const fs::path& file, const ListedModel& model) {
  return is_image_name(file) || lies_within(file, to_path(model.name).parent_path()) ||
         (!model.folder.empty() && lies_within(file, model.folder)) ||
         to_lower(to_name(file.extension())) == ".mtl";
}

bool is_gltf_name(const fs::path& path) {
  return format_of_extension(path) == Format::gltf || format_of_extension(path) == Format::glb;
}

}  // namespace

OutputPlan::OutputPlan(const ModelList& list, const std::string& output, const std::string& format)
    : output_(to_path(output)), save_plan_{.skip_unchanged = true} {
  std::error_code absent;
  into_folder_ = is_directory(output_, absent) || !output_.has_filename();
  if (!into_folder_ && (list.has_folder || list.models.size() > 1)) {
    if (format_of_extension(output_) || exists(output_, absent)) {
      throw std::invalid_argument(fmt::format("with {}, -o names a folder, not '{}'",
                                              list.has_folder ? "a folder" : "several models", output));
    }
    into_folder_ = true;
  }
  if (!into_folder_ && !format.empty()) {
    throw std::invalid_argument("--format goes with an output folder; a file's extension names its format");
  }
  place_models(list, format);
  if (list.has_folder) {
    place_named_files(list);
  } else if (list.models.size() > 1) {
    for (std::size_t m = 0; m < list.models.size(); ++m)
      destinations_[m].in_turn = !named_gltf_files(to_path(list.models[m].name)).empty();
  }
}

void OutputPlan::place_models(const ModelList& list, const std::string& format) {
  std::vector<fs::path> sources;
  for (const ListedModel& model : list.models) {
    sources.push_back(is_sample(model.name) ? to_path(model.name) : real_path(to_path(model.name)));
    if (!is_sample(model.name)) owners_.emplace(sources.back(), model.name);
  }
  std::set<std::pair<fs::path, fs::path>> saves;
  for (std::size_t m = 0; m < list.models.size(); ++m) {
    const ListedModel& model = list.models[m];
    Destination& to = destinations_.emplace_back();
    to.path = into_folder_ ? output_ / model.place : output_;
    if (!format.empty()) to.path.replace_extension(format);
    const fs::path real = real_path(to.path);
    to.repeated = saves.contains({sources[m], real});
    const auto [owner, unowned] = owners_.emplace(real, model.name);
    if (!to.repeated && !unowned && real != sources[m]) {
      to.refusal =
          fmt::format("not saved, because {} belongs to the model {}", to_name(to.path), owner->second);
      continue;
    }
    saves.emplace(sources[m], real);
    outputs_.insert(real);
  }
}

void OutputPlan::place_named_files(const ModelList& list) {
  std::set<fs::path> buffers;
  for (std::size_t m = 0; m < list.models.size(); ++m) {
    const ListedModel& model = list.models[m];
    Destination& to = destinations_[m];
    const fs::path path = to_path(model.name);
    if (to.repeated || !to.refusal.empty() || is_sample(model.name)) continue;
    // A file that is made from the mesh names no other.
    if (format_of_extension(path) != format_of_extension(to.path)) continue;
    const bool in_place = real_path(path) == real_path(to.path);
    for (const NamedFile& file : in_place ? named_gltf_files(path) : named_files(path)) {
      const std::string obstacle = place_named_file(model, file, to);
      if (obstacle.empty()) continue;
      // The save of a glTF model finds the file another place, and says what it cannot do.
      if (is_gltf_name(path)) {
        to.in_turn = true;
        to.complete = false;
      } else {
        to.notices.push_back(fmt::format("{} was not copied, because {}", to_name(file.relative), obstacle));
      }
    }
    for (const fs::path& buffer : to.buffers) {
      const fs::path real = real_path(buffer);
      if (!buffers.insert(real).second || foreign_user(real) != nullptr) save_plan_.shared.insert(real);
    }
  }
  for (Destination& to : destinations_) {
    for (const fs::path& buffer : to.buffers) to.in_turn |= save_plan_.shared.contains(real_path(buffer));
  }
}

// Returns why the file cannot keep its place, if it cannot.
std::string OutputPlan::place_named_file(const ListedModel& model, const NamedFile& file, Destination& to) {
  if (!stamp_of(file.path)) return "it is missing";
  if (file.relative.empty()) return "its path would not work in a copy";
  const fs::path source = real_path(file.path);
  const fs::path shown = normal_path(to.path.parent_path() / file.relative);
  const fs::path place = real_path(real_path(to.path.parent_path()) / file.relative.lexically_normal());
  const bool in_place = real_path(to_path(model.name)) == real_path(to.path);
  if (!in_place) {
    if (!lies_within(place, output_) || real_path(shown) != place) return "it would lie outside the output";
    if (!may_be_shipped(source, model)) return "it lies outside the folder, and is no image";
  }
  // Another model, as in a VRML Inline, is saved in its own right.
  if (owners_.contains(source) && outputs_.contains(place)) return "";
  const auto placed = save_plan_.sources.find(place);
  if (placed == save_plan_.sources.end() || placed->second != source) {
    const std::string* user = owners_.contains(place) ? &owners_.at(place) : foreign_user(place);
    const bool harms = user != nullptr && (file.buffer || update_copy(source, place, true));
    if (placed != save_plan_.sources.end() || (harms && !in_place)) {
      const std::string cause = fmt::format("{} belongs to {}", to_name(shown),
                                            user != nullptr ? "the model " + *user : "another model");
      if (!is_gltf_name(to.path)) to.refusal = "not saved, because " + cause;
      return cause;
    }
  }
  save_plan_.sources.emplace(place, source);
  copies_[shown].source = source;
  (file.buffer ? to.buffers : to.assets).push_back(shown);
  return "";
}

// A model in the output folder that this run does not write, and that names the file.
const std::string* OutputPlan::foreign_user(const fs::path& file) {
  if (!stamp_of(file)) return nullptr;
  if (!foreign_) {
    foreign_.emplace();
    for (const ListedModel& other : list_models({to_name(output_)}).models) {
      const fs::path path = to_path(other.name);
      if (outputs_.contains(real_path(path))) continue;
      for (const NamedFile& named : named_files(path)) foreign_->emplace(real_path(named.path), other.name);
    }
  }
  const auto found = foreign_->find(file);
  return found == foreign_->end() ? nullptr : &found->second;
}

std::vector<fs::path> OutputPlan::update(const std::vector<fs::path>& files, bool dry_run) {
  std::vector<fs::path> updated;
  for (const fs::path& file : files) {
    Copy& copy = copies_.at(file);
    const std::lock_guard lock(copy.lock);
    if (!copy.differed) copy.differed = update_copy(copy.source, file, dry_run);
    if (*copy.differed) updated.push_back(file);
  }
  return updated;
}

bool update_copy(const fs::path& from, const fs::path& to, bool dry_run) {
  std::error_code fault;
  if (fs::equivalent(from, to, fault)) return false;
  const std::string bytes = read_file(from);
  if (holds_bytes(to, bytes)) return false;
  if (dry_run) return true;
  // If the folder cannot be made, the write says why.
  fs::create_directories(to.parent_path(), fault);
  finish_before_ending(to, [&] { write_file_safely(to, bytes); });
  return true;
}

}  // namespace triorder::app
