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

}  // namespace

std::string line_chart(const std::vector<Curve>& curves, const std::string& x_label,
                       const std::string& y_label) {
  const Colour ink(0.85, 0.89, 0.93);
  const std::array palette{Colour(1, 0.62, 0.15), Colour(0.3, 0.75, 0.95), Colour(0.5, 0.85, 0.5),
                           Colour(0.85, 0.55, 0.9)};
  const Pixel origin(60, 430);
  const Pixel extent(800, -380);
  Eigen::Vector2d largest(1e-9, 1e-9);
  for (const Curve& curve : curves) {
    for (const Eigen::Vector2d& point : curve.points) largest = largest.cwiseMax(point);
  }
  const Eigen::Vector2d spacing = largest.unaryExpr(&tick_spacing);
  const Eigen::Vector2i ticks = largest.cwiseQuotient(spacing).array().ceil().cast<int>();
  const Eigen::Vector2d span = ticks.cast<double>().cwiseProduct(spacing);
  const auto pixel_at = [&](double x, double y) -> Pixel {
    return origin + extent.cwiseProduct(Pixel(x, y).cwiseQuotient(span));
  };

  Canvas canvas(900, 490, {0.055, 0.075, 0.1});
  for (int tick = 0; tick <= ticks.x(); ++tick) {
    const double x = tick * spacing.x();
    canvas.line(std::array{pixel_at(x, 0), pixel_at(x, span.y())}, 1, ink, 0.15);
    canvas.text(pixel_at(x, 0) + Pixel(0, 20), fmt::format("{:g}", x), 14, ink, 0.5);
  }
  for (int tick = 0; tick <= ticks.y(); ++tick) {
    const double y = tick * spacing.y();
    canvas.line(std::array{pixel_at(0, y), pixel_at(span.x(), y)}, 1, ink, 0.15);
    canvas.text(pixel_at(0, y) + Pixel(-10, 5), fmt::format("{:g}", y), 14, ink, 1);
  }
  canvas.text(origin + Pixel(extent.x() / 2, 45), x_label, 15, ink, 0.5);
  canvas.text(origin + Pixel(0, extent.y() - 18), y_label, 15, ink);
  for (size_t i = 0; i < curves.size(); ++i) {
    std::vector<Pixel> pixels;
    for (const Eigen::Vector2d& point : curves[i].points)
      pixels.push_back(pixel_at(point.x(), point.y()));
    const Colour& colour = palette[i % palette.size()];
    canvas.line(pixels, 2.5, colour);
    canvas.text(origin + Pixel(extent.x() - 15, -24 * static_cast<double>(curves.size() - i)),
                curves[i].label, 16, colour, 1);
  }
  return canvas.png();
}

}  // namespace cenote
