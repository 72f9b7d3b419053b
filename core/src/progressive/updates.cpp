#include "progressive/updates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <optional>

#include "mesh/build.hpp"
#include "mesh/sequence.hpp"
#include "progressive/assign.hpp"
#include "progressive/refine.hpp"

namespace triorder {
namespace {

class Planner {
 public:
  Planner(const Mesh& mesh, const Sequence& sequence, Update update, const Task& task)
      : mesh_(mesh),
        faces_(sequence.faces),
        update_(update),
        face_slots_(group_by(sequence.faces, mesh.face_count())),
        surface_(sequence.indices, mesh.vertex_count() + sequence.midpoints.size(), sequence.part_starts),
        list_(sequence.indices) {
    find_redrawn_faces(task);
    if (update == Update::refined) refiner_.emplace(surface_, list_);
  }

  // Returns why the record does not apply, or nothing.
  std::string remove(Index vertex, std::span<const Corners> filling) {
    restore_faces(vertex);
    if (std::string fault = record_fault(surface_, vertex, filling, star_); !fault.empty()) return fault;
    const std::vector<Index> slots = assign(filling);
    assert(slots.size() == star_.triangles.size());
    [[maybe_unused]] const std::size_t size_before = list_.size();
    replace(slots, filling);
    assert(surface_.valence(vertex) == 0 && "the vertex is gone");
    if (refiner_) refine(std::span(slots).first(filling.size()));
    assert(list_.size() + 2 == size_before && "a record takes two triangles away");
    plan_.starts.push_back(plan_.edits.size());
    return "";
  }

  UpdatePlan finish() { return std::move(plan_); }

 private:
  std::vector<Corners>& own_triangles(Index face) {
    own_.clear();
    for (std::size_t t = mesh_.first_triangle(face); t < mesh_.first_triangle(face + 1); ++t) {
      own_.push_back({mesh_.indices[3 * t], mesh_.indices[3 * t + 1], mesh_.indices[3 * t + 2]});
    }
    return own_;
  }

  void find_redrawn_faces(const Task& task) {
    std::vector<Corners> drawn;
    for (Index face = 0; face < mesh_.face_count(); ++face) {
      task.tick(face, mesh_.face_count());
      std::vector<Corners>& own = own_triangles(face);
      if (face_slots_[face].size() < own.size()) throw Error("the sequence does not belong to this mesh");
      for (Corners& corners : own) corners = lowest_rotation(corners);
      drawn.clear();
      for (const Index slot : face_slots_[face]) drawn.push_back(lowest_rotation(list_.corners(slot)));
      std::ranges::sort(own);
      std::ranges::sort(drawn);
      redrawn_.push_back(own != drawn);
    }
  }

  // Faces that share an added vertex are restored together, which leaves no T-junction.
  void restore_faces(Index vertex) {
    std::vector<Index> open;
    const auto reach = [&](Index v) {
      surface_.for_each_corner(v, [&](Index corner) {
        const Index face = faces_[corner / 3];
        if (redrawn_[face]) open.push_back(face);
        redrawn_[face] = false;
      });
    };
    reach(vertex);
    while (!open.empty()) {
      const Index face = open.back();
      open.pop_back();
      for (const Index slot : face_slots_[face]) {
        for (const Index v : list_.corners(slot)) {
          if (v >= mesh_.vertex_count()) reach(v);
        }
      }
      replace(face_slots_[face], own_triangles(face));
    }
  }

  std::vector<Index> assign(std::span<const Corners> filling) const {
    if (update_ == Update::simple) return assign_simply(star_.triangles);
    std::vector<Corners> places(filling.begin(), filling.end());
    for (Corners& corners : places) {
      for (Index& corner : corners) corner = surface_.rim_place(star_, corner);
    }
    return assign_smartly(star_.triangles, places);
  }

  // The first slots get the triangles, and the rest become empty.
  void replace(std::span<const Index> slots, std::span<const Corners> triangles) {
    assert(triangles.size() <= slots.size());
    for (std::size_t i = 0; i < slots.size(); ++i) {
      assert(list_.holds(slots[i]) && list_.corners(slots[i]) == surface_.corners(slots[i]));
      surface_.erase(slots[i]);
      if (i < triangles.size()) {
        surface_.insert(slots[i], triangles[i]);
        edit({slots[i], list_.previous(slots[i]), triangles[i]});
      } else {
        move(slots[i], no_index);
      }
    }
  }

  void refine(std::span<const Index> filled) {
    std::vector<Index> slots(filled.begin(), filled.end());
    for (const Index vertex : star_.rim) {
      if (surface_.valence(vertex) > Refiner::largest_valence) continue;
      surface_.for_each_corner(vertex, [&](Index corner) { slots.push_back(corner / 3); });
    }
    const std::span<Index> around = std::span(slots).subspan(filled.size());
    std::ranges::sort(around);
    slots.resize(slots.size() - std::ranges::unique(around).size());
    for (const Index slot : slots) {
      if (const Index after = refiner_->better_place(slot); after != no_index) move(slot, after);
    }
  }

  void move(Index slot, Index after) {
    if (refiner_) refiner_->note_move(slot, after);
    edit({slot, after, list_.corners(slot)});
  }

  void edit(SlotEdit state) {
    plan_.edits.push_back(state);
    list_.exchange(state);
  }

  const Mesh& mesh_;
  std::span<const Index> faces_;
  Update update_;
  Rows face_slots_;
  std::vector<bool> redrawn_;  // For each face: its slots hold other triangles than the mesh's.
  Surface surface_;
  SlotList list_;
  std::optional<Refiner> refiner_;
  Star star_;
  std::vector<Corners> own_;
  UpdatePlan plan_;
};

void check_numbers(const Mesh& mesh, const Sequence& sequence, const Records& records) {
  check_mesh(mesh);
  check_sequence(mesh, sequence);
  const auto below = [](std::span<const Index> numbers, std::size_t bound) {
    return std::ranges::all_of(numbers, [&](Index number) { return number < bound; });
  };
  const std::size_t count = sequence.triangle_count();
  bool fits = sequence.faces.size() == count && below(sequence.strip_starts, count) &&
              std::ranges::is_sorted(sequence.strip_starts);
  for (const Labels& labels : sequence.labels) fits = fits && labels.values.size() == count;
  for (std::size_t p = 0; fits && p < mesh.parts.size(); ++p) {
    const Part& part = mesh.parts[p];
    for (Index t = sequence.part_starts[p]; t < sequence.part_starts[p + 1]; ++t) {
      fits = fits && sequence.faces[t] >= part.first_face &&
             sequence.faces[t] < part.first_face + part.face_count;
    }
  }
  if (!fits) throw Error("the sequence does not belong to this mesh");
  check_record_numbers(records, mesh);
}

}  // namespace

UpdatePlan plan_updates(const Mesh& mesh, const Sequence& sequence, const Records& records, Update update,
                        const Task& task) {
  check_numbers(mesh, sequence, records);
  Planner planner(mesh, sequence, update, task.slice(0, 0.02));
  for (std::size_t r = 0; r < records.size(); ++r) {
    if (r % 512 == 0) task.slice(0.02, 1).report(r, records.size());
    const std::string fault = planner.remove(records.vertices[r], records.filling(r));
    if (!fault.empty()) throw Error(fmt::format("update record {}: {}", r + 1, fault));
  }
  return planner.finish();
}

}  // namespace triorder
