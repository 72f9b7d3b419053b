// Which order to ship to everyone. No timing on one device can say, so the measured GPUs are simulated.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "measure/candidate.hpp"
#include "support/task.hpp"

namespace triorder::app {

/// What an order costs as a file holds it: as a triangle list.
struct ShippingCost {
  std::string ordering;
  std::string label;
  std::vector<double> acmr;  ///< Per triangle of the model, for each of measured_caches().
  bool adds_triangles = false;
  bool is_the_file = false;  ///< Nothing has moved a triangle, not even an overdraw pass.
};

ShippingCost shipping_cost(const Candidate& candidate, const Task& task = {});

struct Shipping {
  std::string ordering;
  std::string label;
  bool keeps_the_file = false;
  /// The share of shaded vertices that it saves, in the mean of the GPUs. Absent if that order was not
  /// compared.
  std::optional<double> over_file;
  std::optional<double> over_peer;
  std::string reason;  ///< One sentence, which calls the order "it".

  /// "Ship universal to everyone." and the reason.
  std::string text() const;
};

/// The order that falls least behind the best one on its worst GPU, unless it saves under 1% of the file's
/// shaded vertices. One that adds triangles is never chosen. Absent unless two others are there to compare.
std::optional<Shipping> choose_for_everyone(std::span<const ShippingCost> costs);

/// The share of `baseline`'s shaded vertices that `cost` saves, in the mean of the GPUs.
double saving_over(const ShippingCost& cost, const ShippingCost& baseline);

/// The candidate's label, with any caches that it aims at: "tuned for amd-gcn".
std::string label_with_targets(const Candidate& candidate);

}  // namespace triorder::app
