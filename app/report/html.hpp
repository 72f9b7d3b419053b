// One self-contained page about benchmarks: no script, and nothing fetched.
#pragma once

#include <string>

#include "report/bench_report.hpp"

namespace triorder::app {

/// The part of the page about one model. It draws the pictures on the current OpenGL context.
std::string html_section(const BenchReport& report, const Task& task = {});

std::string html_page(const std::string& sections);

}  // namespace triorder::app
