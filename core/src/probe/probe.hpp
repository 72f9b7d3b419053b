// Finding out how a device reuses vertices: a fitted model, and a check of it on real orderings.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "probe/fit.hpp"

namespace triorder {

/// Good orderings differ by a few percent, so a model that is further off could rank them wrongly.
inline constexpr double max_fit_error = 0.02;

/// Up to this error, the nearest model is still a better target than a guess.
inline constexpr double max_usable_error = 0.10;

/// A draw that took no part in the fit.
struct ProbeCheck {
  std::string name;  ///< Such as "disc, fan, renumbered".
  Primitive primitive = Primitive::list;
  std::size_t triangles = 0;
  std::uint64_t counted = 0;
  std::uint64_t simulated = 0;

  double error() const { return relative_error(simulated, counted); }
};

struct CacheProbe {
  CacheModel model;        ///< The nearest found. It describes the device only if fits().
  double error = 0;        ///< The worst among the checks that are lists.
  double strip_error = 0;  ///< The worst among those that are strips.
  std::vector<ProbeCheck> checks;

  bool fits() const { return error <= max_fit_error; }
  bool usable() const { return error <= max_usable_error; }
  bool fits_strips() const { return strip_error <= max_fit_error; }
};

CacheProbe probe_cache(const CountInvocations& count, const Task& task = {});

}  // namespace triorder
