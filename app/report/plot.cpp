#include "report/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace triorder::app {
namespace {

// Maps an axis's values to pixels.
class Scale {
 public:
  Scale(const Axis& axis, const std::vector<double>& values) : logarithmic_(axis.logarithmic) {
    if (!values.empty()) {
      low_ = warp(*std::min_element(values.begin(), values.end()));
      high_ = warp(*std::max_element(values.begin(), values.end()));
    }
    if (axis.from_zero && !logarithmic_) low_ = 0;
    const double margin = high_ > low_ ? 0.03 * (high_ - low_) : 0.5;
    if (low_ != 0 || logarithmic_) low_ -= margin;
    high_ += margin;
  }

  void place(double from, double to) {
    from_ = from;
    to_ = to;
  }

  double operator()(double value) const {
    return from_ + (to_ - from_) * (warp(value) - low_) / (high_ - low_);
  }

  // Round values, at least `spacing` pixels apart.
  std::vector<double> ticks(double spacing) const {
    const double least = (high_ - low_) / std::max(1.0, std::abs(to_ - from_) / spacing);
    if (logarithmic_ && high_ - low_ < 3.5 && low_ < 0) return fine_ticks(spacing);
    double step = std::ceil(least);
    if (!logarithmic_) {
      const double power = std::pow(10, std::floor(std::log10(least)));
      step = power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
    }
    std::vector<double> values;
    for (auto i = std::llround(std::ceil(low_ / step)); static_cast<double>(i) * step <= high_; ++i) {
      values.push_back(logarithmic_ ? std::exp2(static_cast<double>(i) * step)
                                    : static_cast<double>(i) * step);
    }
    return values;
  }

 private:
  // For a logarithmic axis round 1, such as ACMR's, that is too short for powers of two.
  std::vector<double> fine_ticks(double spacing) const {
    std::vector<double> values;
    for (const double value : {0.5, 0.6, 0.7, 0.8, 1.0, 1.2, 1.5, 2.0, 3.0}) {
      if (warp(value) < low_ || warp(value) > high_) continue;
      if (values.empty() || std::abs((*this)(value) - (*this)(values.back())) >= 0.8 * spacing)
        values.push_back(value);
    }
    return values;
  }

  double warp(double value) const { return logarithmic_ ? std::log2(std::max(value, 1e-9)) : value; }

  bool logarithmic_;
  double low_ = 0;
  double high_ = 1;
  double from_ = 0;
  double to_ = 1;
};

std::string tick_text(double value) {
  return fmt::format("{:.9g}", value);
}

std::string value_text(const Axis& axis, double value) {
  return fmt::format("{:.{}f}", value, axis.decimals);
}

void add_x_axis(Drawing& drawing, const Axis& axis, const Scale& x, const Drawing::Block& area,
                const Lettering& lettering) {
  const double line = lettering.height;
  double widest = 0;
  for (const double tick : x.ticks(2 * line))
    widest = std::max(widest, static_cast<double>(tick_text(tick).size()));
  for (const double tick : x.ticks((1.2 + 0.6 * widest) * line)) {
    drawing.grid.push_back({{x(tick), area.low.y}, {x(tick), area.high.y}, rule_color});
    drawing.texts.push_back({{x(tick), area.high.y + 0.6 * line}, 0.5, tick_text(tick)});
  }
  const double middle = std::max((area.low.x + area.high.x) / 2, lettering.width(axis.label) / 2);
  drawing.texts.push_back({{middle, area.high.y + 1.65 * line}, 0.5, axis.label, text_color});
}

double reach_of(const Bar& bar) {
  return bar.interval ? std::max(bar.value, bar.interval->y) : bar.value;
}

// `y` is the middle of the bar, and `half` half its thickness.
void add_bar(Drawing& drawing, const Bar& bar, const Axis& axis, const Scale& x, double y, double half,
             double line) {
  if (!bar.known) return drawing.texts.push_back({{x(0), y}, 0, "-"});
  std::string words = fmt::format("{}\n{}: {}", bar.name, axis.label, value_text(axis, bar.value));
  drawing.blocks.push_back({{x(0), y - half}, {x(bar.value), y + half}, bar.color});
  if (bar.interval) {
    const double low = x(bar.interval->x);
    const double high = x(bar.interval->y);
    const double tip = half / 2;
    drawing.lines.push_back(
        {{{low, y - tip}, {low, y + tip}, {low, y}, {high, y}, {high, y - tip}, {high, y + tip}},
         text_color});
    words += fmt::format(" ({} to {})", value_text(axis, bar.interval->x), value_text(axis, bar.interval->y));
  }
  drawing.texts.push_back({{x(reach_of(bar)) + 0.4 * line, y}, 0, value_text(axis, bar.value), text_color});
  drawing.spots.push_back({{x(bar.value), y}, words});
}

// The rows of a plot with `beside`. Where the width allows, they can be dealt into several blocks side by
// side.
class PairedRows {
 public:
  PairedRows(const Plot& plot, double width, const Lettering& lettering)
      : plot_(plot), lettering_(lettering), line_(lettering.height), width_(width) {
    for (const Bar& bar : plot.bars) names_ = std::max(names_, lettering.width(bar.name) + 0.6 * line_);
    most_blocks_ = static_cast<std::size_t>(std::max(width / (names_ + 16 * line_), 1.0));
  }

  double least_height() const { return height_of(most_blocks_); }

  Drawing lay_out(double height) const {
    std::size_t blocks = 1;
    while (blocks < most_blocks_ && height_of(blocks) > height) ++blocks;
    const std::size_t rows = rows_of(blocks);
    const double block_width = width_ / static_cast<double>(blocks);
    const double pitch =
        std::clamp((height - heading * line_) / static_cast<double>(rows), least_pitch * line_, 2 * line_);
    Drawing drawing{.heading_height = heading * line_};
    for (std::size_t i = 0; i < plot_.bars.size(); ++i) {
      const std::size_t block = i / rows;
      const Point low{static_cast<double>(block) * block_width,
                      heading * line_ + static_cast<double>(i % rows) * pitch};
      drawing.rows.push_back({low, {low.x + block_width - 0.3 * line_, low.y + pitch}, chosen_row_color});
      if (i == plot_.chosen) drawing.blocks.push_back(drawing.rows.back());
      drawing.texts.push_back(
          {{low.x + names_ - 0.4 * line_, low.y + pitch / 2}, 1, plot_.bars[i].name, text_color});
    }
    const double column = std::max((block_width - names_) / 2, line_);
    add_column(drawing, plot_.bars, plot_.x, names_, column);
    add_column(drawing, plot_.beside, plot_.beside_x, names_ + column, column);
    return drawing;
  }

 private:
  static constexpr double heading = 1.25;  // In lines.
  static constexpr double least_pitch = 1.05;
  static constexpr Color chosen_row_color{43, 58, 82};

  std::size_t rows_of(std::size_t blocks) const { return (plot_.bars.size() + blocks - 1) / blocks; }
  double height_of(std::size_t blocks) const {
    return line_ * (heading + least_pitch * static_cast<double>(rows_of(blocks)));
  }

  // Every block has the same scale. A heading that does not fit loses what follows its comma.
  void add_column(Drawing& drawing, const std::vector<Bar>& bars, const Axis& axis, double left,
                  double width) const {
    std::vector<double> values;
    double numbers = 0;
    for (const Bar& bar : bars) {
      if (!bar.known) continue;
      values.push_back(reach_of(bar));
      numbers = std::max(numbers, lettering_.width(value_text(axis, bar.value)));
    }
    const bool fits = lettering_.width(axis.label) < width - 0.4 * line_;
    const std::string label = fits ? axis.label : axis.label.substr(0, axis.label.find(','));
    Scale x({.from_zero = true}, values);
    for (std::size_t i = 0; i < bars.size(); ++i) {
      const Drawing::Block row = drawing.rows[i];
      const double from = row.low.x + left;
      x.place(from, from + std::max(width - numbers - line_, 1.0));
      if (row.low.y == drawing.rows.front().low.y)
        drawing.headings.push_back({{from, 0.55 * line_}, 0, label});
      add_bar(drawing, bars[i], axis, x, (row.low.y + row.high.y) / 2,
              std::min(0.36 * (row.high.y - row.low.y), 0.6 * line_), line_);
    }
  }

  const Plot& plot_;
  const Lettering& lettering_;
  double line_;
  double width_;
  double names_ = 0;
  std::size_t most_blocks_ = 1;
};

Drawing lay_out_bars(const Plot& plot, Point size, const Lettering& lettering) {
  const double line = lettering.height;
  double names = 0;
  double numbers = 0;
  std::vector<double> values;
  for (const Bar& bar : plot.bars) {
    names = std::max(names, lettering.width(bar.name));
    numbers = std::max(numbers, lettering.width(value_text(plot.x, bar.value)));
    values.push_back(reach_of(bar));
  }
  const Drawing::Block area{{names + 0.6 * line, 0}, {size.x - numbers - line, size.y - 2.3 * line}};
  Scale x({.from_zero = true}, values);
  x.place(area.low.x, std::max(area.high.x, area.low.x + 1));
  Drawing drawing;
  add_x_axis(drawing, plot.x, x, area, lettering);
  const double pitch = area.high.y / static_cast<double>(plot.bars.size());
  const double half = std::min(0.36 * pitch, 0.6 * line);
  for (std::size_t i = 0; i < plot.bars.size(); ++i) {
    const Bar& bar = plot.bars[i];
    const double y = pitch * (static_cast<double>(i) + 0.5);
    drawing.texts.push_back({{names, y}, 1, bar.name, text_color});
    add_bar(drawing, bar, plot.x, x, y, half, line);
  }
  return drawing;
}

Drawing lay_out_curves(const Plot& plot, Point size, const Lettering& lettering) {
  const double line = lettering.height;
  std::vector<double> xs;
  std::vector<double> ys;
  double legend = 0;
  for (const Series& series : plot.series) {
    legend = std::max(legend, lettering.width(series.name) + 2.6 * line);
    for (const Point& point : series.points) {
      xs.push_back(point.x);
      ys.push_back(point.y);
    }
  }
  Drawing::Block area{{0, 1.4 * line},
                      {size.x - legend - 0.5 * line, std::max(size.y - 2.3 * line, 2 * line)}};
  Scale y(plot.y, ys);
  y.place(area.high.y, area.low.y);
  const std::vector<double> y_ticks = y.ticks(1.3 * line);
  for (const double tick : y_ticks)
    area.low.x = std::max(area.low.x, lettering.width(tick_text(tick)) + 0.5 * line);
  area.high.x = std::max(area.high.x, area.low.x + 1);
  Scale x(plot.x, xs);
  x.place(area.low.x, area.high.x);

  Drawing drawing;
  add_x_axis(drawing, plot.x, x, area, lettering);
  for (const double tick : y_ticks) {
    drawing.grid.push_back({{area.low.x, y(tick)}, {area.high.x, y(tick)}, rule_color});
    drawing.texts.push_back({{area.low.x - 0.4 * line, y(tick)}, 1, tick_text(tick)});
  }
  drawing.texts.push_back({{0, 0.55 * line}, 0, plot.y.label, text_color});
  Point key{area.high.x + 0.8 * line, 0.55 * line};
  if (lettering.width(plot.y.label) > area.high.x) key.y += 1.1 * line;
  for (const Series& series : plot.series) {
    Drawing::Line curve{{}, series.color, line / 8, series.dashed};
    for (const Point& point : series.points) {
      curve.points.push_back({x(point.x), y(point.y)});
      drawing.spots.push_back({curve.points.back(), fmt::format("{}\n{}: {}\n{}: {}", series.name,
                                                                plot.x.label, value_text(plot.x, point.x),
                                                                plot.y.label, value_text(plot.y, point.y))});
    }
    if (curve.points.size() == 1) {
      const Point at = curve.points.front();
      drawing.blocks.push_back(
          {{at.x - line / 5, at.y - line / 5}, {at.x + line / 5, at.y + line / 5}, series.color});
    }
    drawing.lines.push_back(curve);
    drawing.lines.push_back({{key, {key.x + 1.3 * line, key.y}}, series.color, curve.width, series.dashed});
    drawing.texts.push_back({{key.x + 1.7 * line, key.y}, 0, series.name, text_color});
    key.y += 1.1 * line;
  }
  return drawing;
}

}  // namespace

double least_height(const Plot& plot, double width, const Lettering& lettering) {
  if (!plot.beside.empty()) return PairedRows(plot, width, lettering).least_height();
  const double lines = 1.1 * static_cast<double>(plot.bars.size() + plot.series.size());
  return lettering.height * std::max(7.0, lines + (plot.bars.empty() ? 0 : 2.3));
}

Drawing lay_out(const Plot& plot, Point size, const Lettering& lettering) {
  if (!plot.beside.empty()) return PairedRows(plot, size.x, lettering).lay_out(size.y);
  return plot.bars.empty() ? lay_out_curves(plot, size, lettering) : lay_out_bars(plot, size, lettering);
}

}  // namespace triorder::app
