#include "io/gltf/sharing.hpp"

#include <algorithm>
#include <tuple>

namespace triorder {
namespace {

// Bytes that an accessor covers, or something else if `accessor` is no_index.
struct Claim {
  GltfArray array;
  Index accessor;
  bool sparse;
};

class SharingFinder {
 public:
  explicit SharingFinder(const GltfSource& source) : source_(source), sharing_(source.accessors.size()) {}

  std::vector<GltfSharing> find() {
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
    for (Index a = 0; a < sharing_.size(); ++a) sharing_[a].group = group_of(a);
    return std::move(sharing_);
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
      const GltfBuffer& view = source_.views[v];
      if (foreign[v]) claims.push_back({{view.storage, view.offset, view.length, 1, 1}, no_index, false});
    }
    std::erase_if(claims, [](const Claim& claim) { return claim.array.count == 0; });
    std::sort(claims.begin(), claims.end(), [](const Claim& a, const Claim& b) {
      return std::tie(a.array.storage, a.array.begin, a.accessor) <
             std::tie(b.array.storage, b.array.begin, b.accessor);
    });
    return claims;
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

  const GltfSource& source_;
  std::vector<GltfSharing> sharing_;  // Until the end, `group` is a parent in a forest.
};

}  // namespace

std::vector<GltfSharing> find_gltf_sharing(const GltfSource& source) {
  return SharingFinder(source).find();
}

std::set<std::size_t> unmergeable_gltf_parts(const GltfSource& source) {
  const std::vector<GltfSharing> sharing = find_gltf_sharing(source);
  const auto is_plain = [](const GltfPrimitive& primitive) {
    return primitive.data->mode == TINYGLTF_MODE_TRIANGLES && !primitive.may_name_vertices;
  };
  const auto list_of = [&](const GltfPrimitive& primitive) {
    return primitive.data->indices < 0 ? no_index : sharing[primitive.data->indices].twin;
  };
  // Vertices that are identical for one user of a list need not be for another.
  std::map<Index, const tinygltf::Primitive*> first_users;
  std::set<Index> fixed_lists = {no_index};
  for (const GltfPrimitive& primitive : source.primitives) {
    const tinygltf::Primitive& first =
        *first_users.try_emplace(list_of(primitive), primitive.data).first->second;
    if (!is_plain(primitive) || !have_same_vertices(first, *primitive.data))
      fixed_lists.insert(list_of(primitive));
  }
  std::set<std::size_t> parts;
  for (const GltfPrimitive& primitive : source.primitives) {
    const bool fixed =
        primitive.data->indices < 0 ? !is_plain(primitive) : fixed_lists.contains(list_of(primitive));
    if (fixed && primitive.part != no_index) parts.insert(primitive.part);
  }
  return parts;
}

}  // namespace triorder
