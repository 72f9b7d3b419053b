// Programs for a machine that holds vertices on a stack, and draws triangles of those that it holds
// (Bar-Yehuda and Gotsman, 1996). Each function throws Error for an inconsistent mesh.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "triorder/error.hpp"
#include "triorder/order.hpp"

namespace triorder {

inline constexpr Index min_stack_size = 3;

struct StackInstruction {
  enum class Kind { push, draw, pop };

  Kind kind = Kind::push;
  /// The vertex to push, the three vertices to draw, or how many to pop.
  std::array<Index, 3> operands{};

  bool operator==(const StackInstruction&) const = default;
};

struct StackProgram {
  Index stack_size = 0;  ///< The most vertices that it may hold.
  std::vector<StackInstruction> instructions;

  bool operator==(const StackProgram&) const = default;
};

/// The time cost and the storage cost of a program.
struct StackCost {
  std::size_t pushes = 0;
  std::size_t max_stack = 0;
};

/// A program that draws the mesh in the order of "separator". Without `stack_size`, it pushes each vertex
/// once and has the stack that this needs. A smaller stack takes more pushes. Of the options, it reads the
/// effort, the seed and the progress. Throws std::invalid_argument below min_stack_size.
StackProgram make_stack_program(const Mesh& mesh, std::optional<Index> stack_size = {},
                                const OrderOptions& options = {});

/// Runs a program. A push must fit, and a pop must have enough to remove. A draw needs its vertices on the
/// stack, and each of the mesh's triangles must be drawn once, with its winding. Throws Error, naming the
/// instruction, at the first that breaks a rule.
StackCost run_program(const StackProgram& program, const Mesh& mesh, const Progress& progress = {});

/// The text format of docs/papers/stack.md. Each push carries its vertex's position, so the text can be drawn
/// without the mesh. Throws Error if the mesh has no such vertex.
std::string to_text(const StackProgram& program, const Mesh& mesh, const Progress& progress = {});

/// run_program for that format. Throws Error, naming the line, also if the text is malformed or gives a
/// vertex another position than the mesh does.
StackCost run_program_text(std::string_view text, const Mesh& mesh, const Progress& progress = {});

}  // namespace triorder
