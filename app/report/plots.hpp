// The plots that compare orderings.
#pragma once

#include "measure/benchmark.hpp"
#include "report/plot.hpp"
#include "support/task.hpp"

namespace triorder::app {

/// The same in every plot.
Color ordering_color(const std::string& ordering);

Axis fps_axis(const Device& device);
Axis acmr_axis(const std::string& cache);

/// Measured frames per second, with their interval.
Bar fps_bar(const Measurement& measurement);

/// ACMR per triangle of the model, for caches of 4 to 128 entries.
Series cache_size_curve(const Candidate& candidate, CacheModel::Policy policy, const Task& task = {});
Plot cache_size_plot(std::vector<Series> curves, CacheModel::Policy policy);

}  // namespace triorder::app
