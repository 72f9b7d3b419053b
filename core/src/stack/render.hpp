// Programs for the stack machine, from a separator tree. Both draw in the tree's order.
#pragma once

#include "stack/machine.hpp"
#include "stack/separator_tree.hpp"

namespace triorder {

/// The mesh and its tree must outlive it.
class StackCompiler {
 public:
  StackCompiler(const Mesh& mesh, const SeparatorTree& tree, const Task& task = {});

  /// Pushes each vertex once. The program's stack size is just what it needs.
  StackProgram minimum_time_render(const Task& task = {}) const;

  /// Holds at most `stack_size` vertices, and never pushes more than with a smaller stack.
  /// Throws std::invalid_argument below min_stack_size.
  StackProgram render(Index stack_size, const Task& task = {}) const;

 private:
  const Mesh& mesh_;
  const SeparatorTree& tree_;
  std::vector<Index> heights_;  // The stack that each node needs to be drawn in minimum time on its own.
};

}  // namespace triorder
