// A flag is idle in a run on which it has no effect. The user is told of each idle flag that they gave.
#pragma once

#include <string>
#include <vector>

#include "triorder/order.hpp"

namespace triorder::app {

struct IdleFlag {
  std::string flag;
  std::string reason;
};

/// Of --target, --effort, --seed and the settings of single orderings, those that none of `orderings` reads.
std::vector<IdleFlag> idle_ordering_flags(const std::vector<std::string>& orderings,
                                          const OrderOptions& options);

}  // namespace triorder::app
