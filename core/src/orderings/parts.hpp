// Working on the parts of a mesh side by side.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "support/task.hpp"
#include "triorder/mesh.hpp"

namespace triorder {

/// Calls `work` for each part, with the threads that it may use and its stretch of the task.
void for_each_part(const Mesh& mesh, unsigned threads, const Task& task,
                   const std::function<void(std::size_t part, unsigned threads, const Task& task)>& work);

/// For each part, its original: the first part with the same indices but for a constant, which may be the
/// part itself. A part of under `min_triangles` is its own.
std::vector<Index> original_parts(const Mesh& mesh, std::size_t min_triangles);

/// A notice that holds for `count` of a mesh's parts.
std::string for_parts(const std::string& notice, std::size_t count, std::size_t part_count);

}  // namespace triorder
