// The vertex stack machine of Bar-Yehuda and Gotsman, one step or one program at a time.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "mesh/adjacency.hpp"
#include "support/task.hpp"
#include "triorder/stack.hpp"

namespace triorder {

/// Runs programs that claim to render one mesh, and throws Error at the first step that breaks a rule.
class StackMachine {
 public:
  explicit StackMachine(const Mesh& mesh, const Task& task = {});

  /// All of a program. An error names the instruction, counted from 1.
  StackCost run(const StackProgram& program, const Task& task = {});

  void start(Index stack_size);
  /// A push must fit and a pop must have enough to remove. A draw needs its vertices on the stack, and must
  /// be a triangle of the mesh, with its winding, that is not yet drawn.
  void execute(const StackInstruction& instruction);
  /// Every triangle must have been drawn.
  StackCost finish() const;

 private:
  void push(Index vertex);
  void draw(const std::array<Index, 3>& corners);
  void pop(Index count);

  std::vector<std::array<Index, 3>> triangles_;  // Each from its lowest vertex, and sorted.
  std::vector<Index> first_triangles_;           // Where each vertex's begin among them.
  std::vector<Index> times_drawn_;               // Kept at the first of equal triangles.
  std::size_t draws_ = 0;
  std::vector<Index> stack_;
  std::vector<Index> copies_;  // How often each vertex is on the stack.
  Index stack_size_ = 0;
  StackCost cost_;
};

}  // namespace triorder
