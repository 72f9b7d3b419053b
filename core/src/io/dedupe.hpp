// Merging vertices that are the same in every attribute, and taking the duplicates out of a file.
#pragma once

#include "io/source.hpp"

namespace triorder {

/// The vertices that a GPU must shade: one that two parts use counts twice.
std::size_t vertices_by_part(const Mesh& mesh);

/// New numbers for one of a file's lists of vertices.
struct Renumbering {
  std::vector<Index> old_numbers;  ///< For each vertex that stays.
  std::vector<Index> new_numbers;  ///< For each old vertex. One that goes has its twin's.
};

/// `uses` are the vertices that the new faces name. `twins` has an entry for each vertex: one of `uses` with
/// the same data, or no_index. A vertex goes if it has a twin and no use. The others keep their order, unless
/// `by_first_use`.
Renumbering renumber_vertices(std::span<const Index> uses, std::span<const Index> twins, bool by_first_use);

}  // namespace triorder
