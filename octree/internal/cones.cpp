#include "cenote/octree/internal/cones.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"

namespace cenote {
namespace {

// A sunflower's spiral spreads any number of rays evenly.
void add_bundle(const Point& end, double half_width, double resolution, double max_range,
                Points& rays) {
  constexpr double kRaysInAVoxel = 1.5;
  constexpr double kMostRays = 1000;
  constexpr double kGoldenAngle = 2.399963229728653;
  const Vector3 axis = end.cast<double>().normalized();
  const double range = end.cast<double>().norm();
  const double radius = half_width * std::min(range, max_range) / resolution;
  const auto count = static_cast<int>(std::min(kRaysInAVoxel * kPi * square(radius), kMostRays));
  rays.push_back(end);
  const Vector3 across = axis.unitOrthogonal();
  const Vector3 up = axis.cross(across);
  for (int i = 1; i < count; ++i) {
    const double off_axis = half_width * std::sqrt((i + 0.5) / count);
    const Vector3 sideways = std::cos(i * kGoldenAngle) * across + std::sin(i * kGoldenAngle) * up;
    rays.emplace_back(
        (range * (std::cos(off_axis) * axis + std::sin(off_axis) * sideways)).cast<float>());
  }
}

}  // namespace

Scan bundled(const Scan& scan, double resolution, double max_range) {
  const double half_width = std::min(scan.beam_width, kPi) / 2;
  const auto rays_of = [&](const Points& ends) {
    Points rays;
    for (const Point& end : ends) {
      if (is_measurement(end)) add_bundle(end, half_width, resolution, max_range, rays);
    }
    return rays;
  };
  return {rays_of(scan.hits), rays_of(scan.no_returns)};
}

}  // namespace cenote
