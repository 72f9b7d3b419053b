#include "reorder/weights.hpp"

#include <bit>

namespace triorder::reorder {

const Weights& fitted_weights() {
  static constexpr auto weights = std::bit_cast<Weights>(std::array<int, sizeof(Weights) / sizeof(int)>{
#include "reorder/fitted.inc"
  });
  return weights;
}

}  // namespace triorder::reorder
