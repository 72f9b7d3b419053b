// One self-contained page about benchmarks or savings: no script, and nothing fetched.
#pragma once

#include <string>

#include "report/bench_report.hpp"
#include "report/plot.hpp"
#include "support/task.hpp"

namespace triorder::app {

/// The part of the page about one model. It draws the pictures on the current OpenGL context.
std::string html_section(const BenchReport& report, const Task& task = {});

std::string escaped(std::string_view text);
std::string to_svg(const Plot& plot, double width, double height);

/// It has at least one row.
std::string to_html(const Table& table);

std::string html_page(const std::string& sections);

}  // namespace triorder::app
