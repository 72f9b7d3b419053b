#include "papers/models.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "measure/subject.hpp"
#include "report/table.hpp"
#include "support/basics.hpp"
#include "text/text.hpp"

namespace triorder::app {
namespace {

// Over three times the largest of the models in the wordiest format, ASCII STL.
constexpr std::uintmax_t max_model_bytes = std::uintmax_t{256} << 20;

// Sorted, so that the choice between two copies of a model does not depend on the file system.
std::vector<std::filesystem::path> files_in(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files;
  std::error_code fault;
  for (std::filesystem::directory_iterator entry(folder, fault), end; !fault && entry != end;
       entry.increment(fault)) {
    if (std::error_code ignored; entry->is_regular_file(ignored)) files.push_back(entry->path());
  }
  if (fault)
    throw Error(fmt::format("{}: cannot list the folder: {}", display_path(folder), fault.message()));
  std::sort(files.begin(), files.end());
  return files;
}

std::optional<Mesh> read_mesh(const std::filesystem::path& path, const Feedback& feedback) {
  if (std::error_code fault; std::filesystem::file_size(path, fault) > max_model_bytes && !fault) {
    feedback.notice(fmt::format("passed over {}: too large for any of the models", display_path(path)));
    return std::nullopt;
  }
  try {
    return load_model(path, {.progress = feedback.progress("loading " + to_name(path))}).mesh;
  } catch (const Error& error) {
    feedback.notice(fmt::format("passed over {}", error.what()));
    return std::nullopt;
  }
}

std::optional<FoundModel> recognise(Mesh mesh, const std::string& path, std::span<const Signature> wanted) {
  // The papers know nothing of groups and materials.
  mesh.parts = {{.face_count = to_index(mesh.face_count()), .clockwise = mesh.parts.front().clockwise}};
  Mesh welded = weld(mesh);
  for (Mesh* form : {&welded, &mesh}) {
    const auto signature =
        std::find_if(wanted.begin(), wanted.end(), [&](const Signature& each) { return each.fits(*form); });
    if (signature == wanted.end()) continue;
    FoundModel found{*signature, {std::string(signature->name), path, std::move(*form)}};
    if (signature->match != Signature::Match::exact) {
      found.specimen.substitutes.push_back(
          fmt::format("a mesh of {} triangles, presumed to be the {} from a rounded count",
                      grouped(found.specimen.mesh.triangle_count()), signature->name));
    }
    return found;
  }
  return std::nullopt;
}

// Of two copies, the one with fewer faces has kept its polygons, which strips can use.
void keep_better(FoundModel& kept, FoundModel other, const Feedback& feedback) {
  if (other.specimen.mesh.face_count() < kept.specimen.mesh.face_count()) {
    std::swap(kept, other);
  }
  feedback.notice(fmt::format("passed over {}: {} has the same counts", printable(other.specimen.path),
                              printable(kept.specimen.path)));
}

}  // namespace

bool Signature::fits(const Mesh& mesh) const {
  const std::size_t count = mesh.triangle_count();
  if (match == Match::exact) return count == triangles && mesh.vertex_count() == vertices;
  if ((count + 500) / 1000 != triangles / 1000 || count % 2 != 0) return false;
  // Euler: a closed surface has triangles / 2 + 2 vertices, and two fewer for each handle.
  return match == Match::thousands_without_handles ? mesh.vertex_count() == count / 2 + 2
                                                   : mesh.vertex_count() < count / 2;
}

Specimen generated(const std::string& name, const std::string& shape) {
  return {name, "sample:" + shape, make_sample(shape)};
}

std::vector<FoundModel> find_models(const std::string& folder, std::span<const Signature> wanted,
                                    const Feedback& feedback) {
  std::vector<FoundModel> models;
  std::size_t others = 0;
  for (const std::filesystem::path& path : files_in(to_path(folder))) {
    std::optional<Mesh> mesh = read_mesh(path, feedback);
    if (!mesh) continue;
    std::optional<FoundModel> found = recognise(std::move(*mesh), to_name(path), wanted);
    if (!found) {
      ++others;
      continue;
    }
    const auto copy = std::find_if(models.begin(), models.end(), [&](const FoundModel& model) {
      return model.signature == found->signature;
    });
    if (copy == models.end()) {
      models.push_back(std::move(*found));
    } else {
      keep_better(*copy, std::move(*found), feedback);
    }
  }
  if (others > 0) {
    feedback.notice(fmt::format("passed over {} whose counts no paper gives", counted(others, "model")));
  }
  if (models.empty())
    feedback.notice("the folder holds none of the papers' models: only generated meshes run");
  return models;
}

}  // namespace triorder::app
