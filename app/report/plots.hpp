// The plots that compare orderings.
#pragma once

#include "measure/benchmark.hpp"
#include "report/plot.hpp"
#include "support/task.hpp"

namespace triorder::app {

/// The same in every plot.
Color ordering_color(const std::string& ordering);

/// Measured frames per second, with their intervals.
Plot fps_plot(const Benchmark& benchmark);

/// Bars, to which a caller adds each ordering's ACMR under that cache.
Plot acmr_plot(const std::string& cache);

/// ACMR per triangle of the model, for caches of 4 to 128 entries.
Series cache_size_curve(const Candidate& candidate, CacheModel::Policy policy, const Task& task = {});
Plot cache_size_plot(std::vector<Series> curves, CacheModel::Policy policy);

}  // namespace triorder::app
