#include "cenote/tools/report/entropy_report.hpp"

#include <map>

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/octree/internal/averaging.hpp"
#include "cenote/tools/report/canvas.hpp"
#include "cenote/tools/report/line_chart.hpp"

namespace cenote {
namespace {

int most_uncertain_layer(const Octree& map) {
  std::map<int, double> bits;
  map.for_each_cube([&](const Voxel& corner, int size, Evidence evidence) {
    const double weight = evidence > 0 ? 1 : 1e-6;  // Free space only settles ties.
    for (int z = corner.z(); z < corner.z() + size; ++z)
      bits[z] += weight * size * size * binary_entropy(probability_of(evidence));
  });
  return std::ranges::max_element(bits, {}, &std::pair<const int, double>::second)->first;
}

// Sure free space is blue and sure surfaces are white. Both turn orange with doubt.
Colour entropy_colour(Evidence evidence) {
  const double least = binary_entropy(probability_of(evidence > 0 ? kSurelyOccupied : kSurelyFree));
  const double doubt = (binary_entropy(probability_of(evidence)) - least) / (1 - least);
  const Colour sure = evidence > 0 ? Colour(0.95, 0.96, 0.97) : Colour(0.12, 0.25, 0.42);
  return sure + doubt * doubt * (Colour(1, 0.5, 0.1) - sure);
}

void draw_entropy_key(Canvas& canvas, const Pixel& at, const Colour& ink) {
  const double left = canvas.text(at, "surely free", 17, ink) + 12;
  constexpr int kSteps = kSurelyOccupied - kSurelyFree;
  canvas.image(at + Pixel(left, -13), {330, 14}, {kSteps, 1}, [](int column, int) {
    return entropy_colour(static_cast<Evidence>(kSurelyFree + column));
  });
  canvas.text(at + Pixel(left - 330.0 * kSurelyFree / kSteps, 22), "one bit", 15, ink, 0.5);
  canvas.text(at + Pixel(left + 342, 0), "surely occupied", 17, ink);
}

}  // namespace

std::string entropy_chart(std::span<const MapGrowth> growth, std::span<const double> times) {
  std::vector<Chart> charts{{"Map entropy (thousand bits)", {Curve()}},
                            {"Mean information of an observed voxel (bits)", {Curve()}},
                            {"Pose entropy, with hindsight (bits)", {Curve()}}};
  for (const auto& [scan, map, pose_bits] : growth) {
    charts[0].curves[0].points.emplace_back(times[scan], map.entropy_bits / 1000);
    charts[1].curves[0].points.emplace_back(times[scan], map.mean_information());
    if (pose_bits) charts[2].curves[0].points.emplace_back(times[scan], *pose_bits);
  }
  if (charts[2].curves[0].points.empty()) charts.pop_back();
  return line_charts(charts, "seconds");
}

std::string entropy_slice(const Octree& map, std::optional<double> height) {
  constexpr double kSide = 1400;  // pixels
  constexpr double kBorder = 40;
  const int layer = height ? map.voxel_at({0, 0, *height}).z() : most_uncertain_layer(map);
  Eigen::AlignedBox2i box;
  map.for_each_cube([&](const Voxel& corner, int size, Evidence) {
    if (corner.z() <= layer && layer < corner.z() + size)
      box.extend(corner.head<2>()).extend(corner.head<2>() + Eigen::Vector2i::Constant(size));
  });
  if (box.isEmpty())
    throw InputError("--slice",
                     fmt::format("the map knows nothing at a height of {:g} m", height.value()));
  const double scale = kSide / box.sizes().maxCoeff();
  const int stride = static_cast<int>(std::ceil(1 / scale));
  const Pixel size = scale * box.sizes().cast<double>();
  const Colour unseen(0.055, 0.075, 0.1);
  const Colour ink(0.85, 0.89, 0.93);
  Canvas canvas(static_cast<int>(std::max(size.x(), 900.0) + 2 * kBorder),
                static_cast<int>(size.y() + 4 * kBorder), unseen);
  canvas.image(
      {kBorder, 1.8 * kBorder}, size, (box.sizes() / stride).cwiseMax(1), [&](int column, int row) {
        const Evidence evidence =
            map.evidence({box.min().x() + column * stride, box.min().y() + row * stride, layer});
        return evidence == 0 ? unseen : entropy_colour(evidence);
      });
  const Eigen::Vector2d low = box.min().cast<double>() * map.resolution();
  const Eigen::Vector2d high = box.max().cast<double>() * map.resolution();
  canvas.text(
      {kBorder, 1.2 * kBorder},
      fmt::format("Entropy at z = {:.2f} m; x from {:.1f} to {:.1f} m, y from {:.1f} to {:.1f} m",
                  (layer + 0.5) * map.resolution(), low.x(), high.x(), low.y(), high.y()),
      20, ink);
  draw_entropy_key(canvas, {kBorder, size.y() + 2.9 * kBorder}, ink);
  return canvas.png();
}

}  // namespace cenote
