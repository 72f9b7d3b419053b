// Pushes against stack size, beside the bounds of Bar-Yehuda and Gotsman.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "support/task.hpp"
#include "triorder/stack.hpp"

namespace triorder {

/// Theorem 3: a stack of this many sqrt(n) draws any planar mesh of n vertices with n pushes.
inline constexpr double sufficient_stack_factor = 12.72;
/// Theorem 4: some planar meshes cannot do with fewer than this many sqrt(n). Many can.
inline constexpr double worst_case_stack_factor = 1.649;

struct StackPoint {
  Index stack_size = 0;
  StackCost cost;
};

/// Every cost comes from running a program on the machine.
struct StackTradeoff {
  StackCost minimum_time;  ///< Its pushes are n, the number of vertices in use.
  /// Ascending, from a stack of 3 to that of minimum_time, about two points to each doubling.
  std::vector<StackPoint> curve;
  /// For pushes = n (1 + c / k): the mean of the c that the points give, but for those at n pushes.
  double fitted_c = 0;
  double largest_c = 0;         ///< The least c for which Theorem 7's bound holds at every point.
  double sufficient_stack = 0;  ///< sufficient_stack_factor sqrt(n).
  double worst_case_stack = 0;  ///< worst_case_stack_factor sqrt(n).
};

StackTradeoff measure_stack_tradeoff(const Mesh& mesh, Effort effort, std::uint64_t seed,
                                     const Task& task = {});

struct StackStudy {
  StackProgram program;
  StackCost cost;  ///< Of `program`.
  StackTradeoff tradeoff;
};

/// make_stack_program, run_program and measure_stack_tradeoff, with one separator tree for all three.
StackStudy study_stack(const Mesh& mesh, std::optional<Index> stack_size, const OrderOptions& options);

}  // namespace triorder
