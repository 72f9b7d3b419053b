// A plot, and its layout as lines, boxes and words. The viewer and the HTML report draw the same layout.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "report/colors.hpp"

namespace triorder::app {

struct Point {
  double x = 0;
  double y = 0;
};

struct Series {
  std::string name;
  std::vector<Point> points;
  Color color;
  bool dashed = false;
};

struct Bar {
  std::string name;
  double value = 0;
  Color color;
  std::optional<Point> interval;  ///< From x to y, shown as a whisker.
  bool known = true;              ///< Otherwise its row shows a dash. Only for a plot with `beside`.
};

struct Axis {
  std::string label;  ///< With its unit.
  int decimals = 0;   ///< Of the values shown on hover.
  bool logarithmic = false;
  bool from_zero = false;
};

/// Either curves, or horizontal bars along `x`.
struct Plot {
  Axis x;
  Axis y;
  std::vector<Series> series;
  std::vector<Bar> bars;
  Axis beside_x;
  std::vector<Bar> beside;  ///< Empty, or a second bar for each, in the same row and along `beside_x`.
  std::optional<std::size_t> chosen;  ///< The row to mark, of a plot with `beside`.
};

/// In pixels from the top left.
struct Drawing {
  struct Line {
    std::vector<Point> points;
    Color color;
    double width = 1;
    bool dashed = false;
  };
  struct Block {
    Point low;
    Point high;
    Color color;
  };
  struct Text {
    Point at;           ///< The middle of its height.
    double anchor = 0;  ///< 0 if `at` is its left end, 1 if its right.
    std::string words;
    Color color = muted_color;
  };
  /// A place that shows words when the pointer is near.
  struct Spot {
    Point at;
    std::string words;
  };

  std::vector<Block> grid;  ///< Lines from `low` to `high`, behind the rest.
  std::vector<Block> blocks;
  std::vector<Line> lines;
  std::vector<Text> texts;
  std::vector<Spot> spots;
  /// These stay in view while the rest scrolls. They end `heading_height` from the top.
  std::vector<Text> headings;
  double heading_height = 0;
  std::vector<Block> rows;  ///< For a plot with `beside`, where each row is. They are not drawn.
};

struct Lettering {
  double height = 0;
  std::function<double(const std::string&)> width;
};

/// The height below which the plot's names would overlap.
double least_height(const Plot& plot, double width, const Lettering& lettering);

Drawing lay_out(const Plot& plot, Point size, const Lettering& lettering);

}  // namespace triorder::app
