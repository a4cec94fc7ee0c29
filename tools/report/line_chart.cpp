#include "cenote/tools/report/line_chart.hpp"

#include <fmt/core.h>

#include <array>

#include "cenote/tools/report/canvas.hpp"

namespace cenote {
namespace {

// 1, 2 or 5 times a power of ten, so that an axis gets from four to ten ticks.
double tick_spacing(double largest) {
  const double power = std::pow(10, std::floor(std::log10(largest / 4)));
  const double leading = largest / 4 / power;
  return power * (leading >= 5 ? 5 : leading >= 2 ? 2 : 1);
}

void draw_chart(Canvas& canvas, const Chart& chart, const Pixel& origin, const Pixel& extent,
                const Colour& ink) {
  const std::array palette{Colour(1, 0.62, 0.15), Colour(0.3, 0.75, 0.95), Colour(0.5, 0.85, 0.5),
                           Colour(0.85, 0.55, 0.9)};
  const std::vector<Curve>& curves = chart.curves;
  Eigen::AlignedBox2d box(Eigen::Vector2d::Zero());
  for (const Curve& curve : curves) {
    for (const Eigen::Vector2d& point : curve.points) box.extend(point);
  }
  const Eigen::Array2d spacing = box.sizes().cwiseMax(1e-9).unaryExpr(&tick_spacing);
  const Eigen::Array2d low = (box.min().array() / spacing).floor() * spacing;
  const Eigen::Array2d ticks = ((box.max().array() - low) / spacing).ceil().max(1);
  const auto pixel_at = [&](double x_tick, double y_tick) -> Pixel {
    return origin.array() + extent.array() * Eigen::Array2d(x_tick, y_tick) / ticks;
  };
  for (int tick = 0; tick <= ticks.x(); ++tick) {
    canvas.line(std::array{pixel_at(tick, 0), pixel_at(tick, ticks.y())}, 1, ink, 0.15);
    canvas.text(pixel_at(tick, 0) + Pixel(0, 20), fmt::format("{:g}", low.x() + tick * spacing.x()),
                14, ink, 0.5);
  }
  for (int tick = 0; tick <= ticks.y(); ++tick) {
    canvas.line(std::array{pixel_at(0, tick), pixel_at(ticks.x(), tick)}, 1, ink, 0.15);
    canvas.text(pixel_at(0, tick) + Pixel(-10, 5),
                fmt::format("{:g}", low.y() + tick * spacing.y()), 14, ink, 1);
  }
  canvas.text(origin + Pixel(0, extent.y() - 18), chart.y_label, 15, ink);
  for (size_t i = 0; i < curves.size(); ++i) {
    std::vector<Pixel> pixels;
    for (const Eigen::Vector2d& point : curves[i].points) {
      const Eigen::Array2d in_ticks = (point.array() - low) / spacing;
      pixels.push_back(pixel_at(in_ticks.x(), in_ticks.y()));
    }
    const Colour& colour = palette[i % palette.size()];
    canvas.line(pixels, 2.5, colour);
    canvas.text(origin + Pixel(extent.x() - 15, -24 * static_cast<double>(curves.size() - i)),
                curves[i].label, 16, colour, 1);
  }
}

}  // namespace

std::string line_charts(const std::vector<Chart>& charts, const std::string& x_label) {
  const Colour ink(0.85, 0.89, 0.93);
  const int pitch = charts.size() == 1 ? 450 : 270;
  const int bottom = pitch * static_cast<int>(charts.size());
  Canvas canvas(900, bottom + 40, {0.055, 0.075, 0.1});
  for (size_t i = 0; i < charts.size(); ++i)
    draw_chart(canvas, charts[i], Pixel(60, pitch * static_cast<int>(i + 1) - 20),
               Pixel(800, 70 - pitch), ink);
  canvas.text(Pixel(460, bottom + 25), x_label, 15, ink, 0.5);
  return canvas.png();
}

}  // namespace cenote
