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

void add_x_axis(Drawing& drawing, const Axis& axis, const Scale& x, const Drawing::Block& area, double line) {
  double widest = 0;
  for (const double tick : x.ticks(2 * line))
    widest = std::max(widest, static_cast<double>(tick_text(tick).size()));
  for (const double tick : x.ticks((1.2 + 0.6 * widest) * line)) {
    drawing.grid.push_back({{x(tick), area.low.y}, {x(tick), area.high.y}, rule_color});
    drawing.texts.push_back({{x(tick), area.high.y + 0.6 * line}, 0.5, tick_text(tick)});
  }
  drawing.texts.push_back(
      {{(area.low.x + area.high.x) / 2, area.high.y + 1.65 * line}, 0.5, axis.label, text_color});
}

Drawing lay_out_bars(const Plot& plot, Point size, const Lettering& lettering) {
  const double line = lettering.height;
  double names = 0;
  double numbers = 0;
  std::vector<double> values;
  for (const Bar& bar : plot.bars) {
    names = std::max(names, lettering.width(bar.name));
    numbers = std::max(numbers, lettering.width(value_text(plot.x, bar.value)));
    values.push_back(bar.interval ? std::max(bar.value, bar.interval->y) : bar.value);
  }
  const Drawing::Block area{{names + 0.6 * line, 0}, {size.x - numbers - line, size.y - 2.3 * line}};
  Scale x({.from_zero = true}, values);
  x.place(area.low.x, std::max(area.high.x, area.low.x + 1));
  Drawing drawing;
  add_x_axis(drawing, plot.x, x, area, line);
  const double pitch = area.high.y / static_cast<double>(plot.bars.size());
  const double half = std::min(0.36 * pitch, 0.6 * line);
  for (std::size_t i = 0; i < plot.bars.size(); ++i) {
    const Bar& bar = plot.bars[i];
    const double y = pitch * (static_cast<double>(i) + 0.5);
    std::string words = fmt::format("{}\n{}: {}", bar.name, plot.x.label, value_text(plot.x, bar.value));
    drawing.blocks.push_back({{x(0), y - half}, {x(bar.value), y + half}, bar.color});
    if (bar.interval) {
      const double low = x(bar.interval->x);
      const double high = x(bar.interval->y);
      const double tip = half / 2;
      drawing.lines.push_back(
          {{{low, y - tip}, {low, y + tip}, {low, y}, {high, y}, {high, y - tip}, {high, y + tip}},
           text_color});
      words += fmt::format(" ({} to {})", value_text(plot.x, bar.interval->x),
                           value_text(plot.x, bar.interval->y));
    }
    drawing.texts.push_back({{names, y}, 1, bar.name, text_color});
    drawing.texts.push_back({{x(values[i]) + 0.4 * line, y}, 0, value_text(plot.x, bar.value), text_color});
    drawing.spots.push_back({{x(bar.value), y}, words});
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
  add_x_axis(drawing, plot.x, x, area, line);
  for (const double tick : y_ticks) {
    drawing.grid.push_back({{area.low.x, y(tick)}, {area.high.x, y(tick)}, rule_color});
    drawing.texts.push_back({{area.low.x - 0.4 * line, y(tick)}, 1, tick_text(tick)});
  }
  drawing.texts.push_back({{0, 0.55 * line}, 0, plot.y.label, text_color});
  Point key{area.high.x + 0.8 * line, 0.55 * line};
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

double least_height(const Plot& plot, const Lettering& lettering) {
  const double lines = 1.1 * static_cast<double>(plot.bars.size() + plot.series.size());
  return lettering.height * std::max(7.0, lines + (plot.bars.empty() ? 0 : 2.3));
}

Drawing lay_out(const Plot& plot, Point size, const Lettering& lettering) {
  return plot.bars.empty() ? lay_out_curves(plot, size, lettering) : lay_out_bars(plot, size, lettering);
}

}  // namespace triorder::app
