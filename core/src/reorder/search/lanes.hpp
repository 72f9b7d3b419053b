// Eight 16-bit numbers that are worked on together. The results are the same with and without vector
// instructions.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>

#include "support/compiler.hpp"

namespace triorder::reorder {

inline constexpr std::size_t lane_count = 8;

/// Sums and differences wrap round. Comparisons take the numbers as signed, and give a mask: all ones in each
/// lane where they hold.
class Lanes {
 public:
  std::uint16_t operator[](std::size_t lane) const { return values_[lane]; }
  void set(std::size_t lane, unsigned value) { values_[lane] = static_cast<std::uint16_t>(value); }

  static Lanes all(unsigned value) {
    Lanes lanes;
    for (std::size_t lane = 0; lane < lane_count; ++lane) lanes.set(lane, value);
    return lanes;
  }

  friend Lanes operator+(const Lanes& a, const Lanes& b) { return combine(a, b, std::plus()); }
  friend Lanes operator-(const Lanes& a, const Lanes& b) { return combine(a, b, std::minus()); }
  friend Lanes operator&(const Lanes& a, const Lanes& b) { return combine(a, b, std::bit_and()); }
  friend Lanes operator|(const Lanes& a, const Lanes& b) { return combine(a, b, std::bit_or()); }

  /// `a` where `mask` is not set, and 0 elsewhere.
  friend Lanes unless(const Lanes& mask, const Lanes& a) {
    return combine(mask, a, [](auto m, auto x) { return ~m & x; });
  }

  friend Lanes less(const Lanes& a, const Lanes& b) {
    Lanes mask;
#ifdef TRIORDER_VECTORS
    using Signed = std::int16_t __attribute__((vector_size(sizeof(Values))));
    mask.values_ = std::bit_cast<Values>(std::bit_cast<Signed>(a.values_) < std::bit_cast<Signed>(b.values_));
#else
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      mask.set(lane, static_cast<std::int16_t>(a[lane]) < static_cast<std::int16_t>(b[lane]) ? 0xffff : 0);
    }
#endif
    return mask;
  }

  /// The sum of the products, which must be below 65,536.
  friend int dot(const Lanes& a, const Lanes& b) {
    // One multiplication adds up the four lanes of a word, in its highest lane.
    const auto words = std::bit_cast<std::array<std::uint64_t, 2>>(combine(a, b, std::multiplies()).values_);
    return static_cast<int>((words[0] + words[1]) * 0x0001000100010001 >> 48);
  }

 private:
#ifdef TRIORDER_VECTORS
  using Values = std::uint16_t __attribute__((vector_size(2 * lane_count)));
#else
  using Values = std::array<std::uint16_t, lane_count>;
#endif

  template <class Operation>
  static Lanes combine(const Lanes& a, const Lanes& b, const Operation& operation) {
    Lanes result;
#ifdef TRIORDER_VECTORS
    result.values_ = operation(a.values_, b.values_);
#else
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      result.set(lane, operation(unsigned{a[lane]}, unsigned{b[lane]}));
#endif
    return result;
  }

  Values values_{};
};

}  // namespace triorder::reorder
