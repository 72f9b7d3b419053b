// Reorders glTF in place. Accessors are only views of bytes, which any others may share, so bytes change only
// where everything that covers them changes alike.
#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "io/gltf/gltf.hpp"
#include "mesh/build.hpp"
#include "text/bytes.hpp"

namespace triorder {
namespace {

constexpr std::string_view blended_reason =
    "with a blended material (or its indices), whose look depends on the order";

// Bytes that an accessor covers, or something else if `accessor` is no_index.
struct Claim {
  GltfArray array;
  Index accessor;
  bool sparse;
};

// What is known of an accessor's place among the others.
struct Sharing {
  bool holds_indices = false;
  bool holds_vertices = false;
  Index twin = no_index;    // If all that overlap it are the same indices: the first of those accessors.
  bool can_permute = true;  // Its elements can move if those of all that overlap it do.
  Index group = no_index;   // Its parent among the accessors whose vertices must be renumbered together.
};

// The primitives that draw one list of indices, and the new list.
struct IndexList {
  std::vector<const GltfPrimitive*> users;
  std::vector<Index> indices;  // Empty if the list is left alone.
};

template <class Body>
void for_each_vertex_accessor(const tinygltf::Primitive& primitive, const Body& body) {
  for (const auto& [name, accessor] : primitive.attributes) body(to_index(accessor));
  for (const std::map<std::string, int>& target : primitive.targets) {
    for (const auto& [name, accessor] : target) body(to_index(accessor));
  }
}

// The highest value of an index type, which glTF reserves for restarting a primitive.
std::size_t restart_value(const GltfArray& array) {
  return (std::uint64_t{1} << 8 * array.size) - 1;
}

class GltfWriter {
 public:
  GltfWriter(const GltfSource& source, const Rewrite& rewrite)
      : source_(source), rewrite_(rewrite), sharing_(source.accessors.size()) {}

  Output write() {
    find_sharing();
    for (const GltfPrimitive& primitive : source_.primitives) {
      const int accessor = primitive.data->indices;
      if (accessor >= 0 && sharing_[accessor].twin != no_index) {
        lists_[sharing_[accessor].twin].users.push_back(&primitive);
      } else {
        leave(primitive, accessor < 0 ? "without indices, which only a change of format adds"
                                      : "whose indices are sparse or overlap other data");
      }
    }
    for (auto& [accessor, list] : lists_) reorder(accessor, list);
    Output output{.left = std::move(left_parts_)};
    if (const auto blended = left_.find(blended_reason); blended != left_.end())
      output.blended = blended->second;
    for (const auto& [reason, count] : left_) {
      output.notices.push_back(
          fmt::format("left in the old order: {} {}", count_of(count, "primitive"), reason));
    }
    if (rewrite_.options.reorder_vertices) renumber(output);
    for (const auto& [accessor, list] : lists_) write_indices(accessor, list);
    rewrite_.task.report(0.8);
    if (!rewrite_.path.empty()) write_gltf_files(source_, std::move(changes_), rewrite_, output);
    return output;
  }

 private:
  Index group_of(Index accessor) {
    while (sharing_[accessor].group != accessor) {
      accessor = sharing_[accessor].group = sharing_[sharing_[accessor].group].group;
    }
    return accessor;
  }

  void unite(Index a, Index b) { sharing_[group_of(a)].group = group_of(b); }

  std::vector<Claim> all_claims() const {
    std::vector<Claim> claims;
    std::vector<bool> foreign(source_.model.bufferViews.size(), true);
    for (Index a = 0; a < source_.accessors.size(); ++a) {
      const tinygltf::Accessor& accessor = source_.model.accessors[a];
      const GltfAccessor& arrays = source_.accessors[a];
      if (accessor.bufferView >= 0) {
        claims.push_back({arrays.dense, a, false});
        foreign[accessor.bufferView] = false;
      }
      if (!accessor.sparse.isSparse) continue;
      claims.insert(claims.end(), {{arrays.sparse_indices, a, true}, {arrays.sparse_values, a, true}});
      foreign[accessor.sparse.indices.bufferView] = foreign[accessor.sparse.values.bufferView] = false;
    }
    for (const std::size_t view : source_.image_views) {
      if (view < foreign.size()) foreign[view] = true;
    }
    for (std::size_t v = 0; v < foreign.size(); ++v) {
      const tinygltf::BufferView& view = source_.model.bufferViews[v];
      const GltfBuffer& buffer = source_.buffers[view.buffer];
      if (foreign[v])
        claims.push_back(
            {{buffer.storage, buffer.offset + view.byteOffset, view.byteLength, 1, 1}, no_index, false});
    }
    std::erase_if(claims, [](const Claim& claim) { return claim.array.count == 0; });
    std::sort(claims.begin(), claims.end(), [](const Claim& a, const Claim& b) {
      return std::tie(a.array.storage, a.array.begin, a.accessor) <
             std::tie(b.array.storage, b.array.begin, b.accessor);
    });
    return claims;
  }

  void find_sharing() {
    for (Index a = 0; a < sharing_.size(); ++a) sharing_[a].group = a;
    for (const GltfPrimitive& primitive : source_.primitives) {
      const int indices = primitive.data->indices;
      if (indices >= 0) sharing_[indices].holds_indices = true;
      Index previous = indices < 0 ? no_index : to_index(indices);
      for_each_vertex_accessor(*primitive.data, [&](Index a) {
        sharing_[a].holds_vertices = true;
        if (previous != no_index) unite(previous, a);
        previous = a;
      });
    }
    const std::vector<Claim> claims = all_claims();
    for (std::size_t first = 0, last = 0; first < claims.size(); first = last) {
      const Index storage = claims[first].array.storage;
      std::size_t end = claims[first].array.end();
      for (; last < claims.size() && claims[last].array.storage == storage && claims[last].array.begin < end;
           ++last) {
        end = std::max(end, claims[last].array.end());
      }
      judge_overlap(std::span(claims).subspan(first, last - first));
    }
  }

  // Takes claims that are joined by overlaps.
  void judge_overlap(std::span<const Claim> claims) {
    const GltfArray& first = claims.front().array;
    bool same_indices = true;
    bool interleaved = true;
    for (const auto& [array, a, sparse] : claims) {
      const bool alike = a != no_index && array.count == first.count && array.stride == first.stride;
      same_indices = same_indices && alike && array.begin == first.begin && array.size == first.size &&
                     sharing_[a].holds_indices && !sharing_[a].holds_vertices &&
                     !source_.accessors[a].animates && !source_.model.accessors[a].sparse.isSparse;
      interleaved = interleaved && alike && array.begin + array.size <= first.begin + first.stride &&
                    (!sparse || claims.size() == 1);
    }
    Index previous = no_index;
    for (const Claim& claim : claims) {
      if (claim.accessor == no_index) continue;
      if (same_indices) sharing_[claim.accessor].twin = claims.front().accessor;
      if (!interleaved) sharing_[claim.accessor].can_permute = false;
      if (previous != no_index) unite(previous, claim.accessor);
      previous = claim.accessor;
    }
  }

  void leave(const GltfPrimitive& primitive, std::string_view reason) {
    if (primitive.part == no_index) return;
    left_parts_.insert(primitive.part);
    ++left_[primitive.data->mode == TINYGLTF_MODE_TRIANGLES ? reason : "drawn as strips or fans"];
  }

  // Why a list must stay as it is, or nothing.
  std::string_view obstacle(Index accessor, const IndexList& list) const {
    if (source_.accessors[accessor].dense.count % 3 != 0) return "whose indices are not whole triangles";
    const tinygltf::Primitive& first = *list.users.front()->data;
    for (const GltfPrimitive* const user : list.users) {
      if (user->part == no_index || user->data->mode != TINYGLTF_MODE_TRIANGLES) {
        return "whose indices are shared with points, lines, strips or fans";
      }
      if (user->names_triangles) return "with an extension that depends on the order of triangles";
      if (user->blended && !rewrite_.options.reorder_blended) return blended_reason;
      if (source_.welded && user->data->attributes.at("POSITION") != first.attributes.at("POSITION")) {
        return "whose indices are shared with other positions, and so cannot be welded";
      }
    }
    return {};
  }

  // The first user's order serves them all: they draw the same indices.
  void reorder(Index accessor, IndexList& list) {
    rewrite_.task.report(0.2);
    if (const std::string_view reason = obstacle(accessor, list); !reason.empty()) {
      for (const GltfPrimitive* const user : list.users) leave(*user, reason);
      return;
    }
    const Index part = list.users.front()->part;
    for (Index i = 3 * rewrite_.sequence.part_starts[part]; i < 3 * rewrite_.sequence.part_starts[part + 1];
         ++i) {
      list.indices.push_back(source_.corner_vertices[rewrite_.vertex_corners[i]]);
    }
  }

  // The accessors and lists whose vertices can only be renumbered together.
  struct Group {
    std::vector<Index> accessors;  // Of vertices.
    std::vector<Index> lists;
    std::size_t primitives = 0;
    bool pinned = false;
  };

  void renumber(Output& output) {
    std::map<Index, Group> groups;
    for (Index a = 0; a < sharing_.size(); ++a) {
      Group& group = groups[group_of(a)];
      const Sharing& sharing = sharing_[a];
      if (sharing.holds_indices) {
        if (sharing.twin == a) group.lists.push_back(a);
        group.pinned |= sharing.twin == no_index || lists_[sharing.twin].indices.empty();
      } else {
        group.accessors.push_back(a);
        group.pinned |= !sharing.holds_vertices || !sharing.can_permute || source_.accessors[a].animates;
      }
    }
    for (const GltfPrimitive& primitive : source_.primitives) {
      if (primitive.data->attributes.empty()) continue;
      Group& group = groups[group_of(primitive.data->attributes.begin()->second)];
      if (primitive.part != no_index) ++group.primitives;
      group.pinned |= primitive.data->indices < 0 || primitive.may_name_vertices;
    }
    std::size_t kept = 0;
    for (const auto& [root, group] : groups) {
      if (group.primitives != 0 && (group.pinned || !renumber(group))) kept += group.primitives;
    }
    if (kept == 0) return;
    output.notices.push_back(fmt::format(
        "kept the vertex numbering of {} left in the old order, or whose vertices other data depends on",
        count_of(kept, "primitive")));
  }

  bool renumber(const Group& group) {
    const std::size_t count = source_.model.accessors[group.accessors.front()].count;
    for (const Index a : group.accessors) {
      if (source_.model.accessors[a].count != count) return false;
    }
    std::vector<Index> uses;
    for (const Index a : group.lists)
      uses.insert(uses.end(), lists_[a].indices.begin(), lists_[a].indices.end());
    const std::vector<Index> old = vertices_by_first_use(uses, count);
    const std::vector<Index> numbers = invert(old, count);
    for (const Index a : group.lists) {
      for (const Index v : lists_[a].indices) {
        if (numbers[v] >= restart_value(source_.accessors[a].dense)) return false;
      }
    }
    for (const Index a : group.accessors) {
      const GltfArray& sparse = source_.accessors[a].sparse_indices;
      for (std::size_t i = 0; i < sparse.count; ++i) {
        if (numbers[index_at(sparse, i)] > restart_value(sparse)) return false;
      }
    }
    for (const Index a : group.lists) {
      for (Index& v : lists_[a].indices) v = numbers[v];
    }
    for (const Index a : group.accessors) {
      rewrite_.task.report(0.5);
      permute(source_.accessors[a].dense, old);
      renumber_sparse(source_.accessors[a], numbers);
    }
    return true;
  }

  Index index_at(const GltfArray& array, std::size_t i) const {
    return read_little(source_.storages[array.storage].bytes, array.at(i), array.size);
  }

  std::string& changed(const GltfArray& array) {
    return changes_.storages.try_emplace(array.storage, source_.storages[array.storage].bytes).first->second;
  }

  // It reads the source's bytes, so two accessors of the same bytes do no harm.
  void permute(const GltfArray& array, std::span<const Index> old) {
    if (array.storage == no_index) return;
    const std::string& from = source_.storages[array.storage].bytes;
    std::string& to = changed(array);
    for (std::size_t i = 0; i < array.count; ++i) from.copy(&to[array.at(i)], array.size, array.at(old[i]));
  }

  // Sparse indices must ascend.
  void renumber_sparse(const GltfAccessor& accessor, std::span<const Index> numbers) {
    const GltfArray& indices = accessor.sparse_indices;
    if (indices.count == 0) return;
    std::vector<Index> old = identity(indices.count);
    const auto number = [&](Index i) { return numbers[index_at(indices, i)]; };
    std::sort(old.begin(), old.end(), [&](Index a, Index b) { return number(a) < number(b); });
    std::string& bytes = changed(indices);
    for (std::size_t i = 0; i < old.size(); ++i)
      write_little(bytes, indices.at(i), number(old[i]), indices.size);
    permute(accessor.sparse_values, old);
  }

  void write_indices(Index accessor, const IndexList& list) {
    if (list.indices.empty()) return;
    const GltfArray& array = source_.accessors[accessor].dense;
    std::string& bytes = changed(array);
    std::array<Index, 2> before = {no_index, 0};
    std::array<Index, 2> after = before;
    for (std::size_t i = 0; i < array.count; ++i) {
      write_little(bytes, array.at(i), list.indices[i], array.size);
      before = {std::min(before[0], index_at(array, i)), std::max(before[1], index_at(array, i))};
      after = {std::min(after[0], list.indices[i]), std::max(after[1], list.indices[i])};
    }
    if (after == before) return;
    for (const GltfPrimitive* const user : list.users) changes_.ranges[user->data->indices] = after;
  }

  const GltfSource& source_;
  const Rewrite& rewrite_;
  std::vector<Sharing> sharing_;
  std::map<Index, IndexList> lists_;  // By Sharing::twin.
  std::map<std::string_view, std::size_t> left_;
  std::set<std::size_t> left_parts_;
  GltfChanges changes_;
};

}  // namespace

Output GltfSource::rewrite(const Rewrite& rewrite) const {
  return GltfWriter(*this, rewrite).write();
}

}  // namespace triorder
