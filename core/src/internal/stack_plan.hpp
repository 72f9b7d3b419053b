// A mesh's separators, and the stack machine's programs that follow them, for a caller that shows both.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "support/task.hpp"
#include "triorder/stack.hpp"

namespace triorder {

/// A separator's depth is the number of separators above it that have a vertex of their own.
class StackPlan {
 public:
  using Edge = std::array<Index, 2>;

  static constexpr Index traced_depths = 6;

  /// The mesh must be checked, and must outlive the plan.
  StackPlan(const Mesh& mesh, Effort effort, std::uint64_t seed, const Task& task = {});

  /// As make_stack_program. Every program draws the triangles of `sequence`, in its order.
  StackProgram program(std::optional<Index> stack_size, const Task& task = {}) const;

  Sequence sequence;
  std::vector<Index> depths;  ///< For each vertex, of the first separator that holds it, or Labels::none.
  /// For each depth, the edges along which its separators cut.
  std::array<std::vector<Edge>, traced_depths> cuts;

 private:
  struct Compiled;
  std::shared_ptr<const Compiled> compiled_;
};

}  // namespace triorder
