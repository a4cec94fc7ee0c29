#include "cenote/autonomy/internal/floor_height.hpp"

#include <algorithm>
#include <array>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/thinning.hpp"

namespace cenote {

// In each direction the steepest beam meets the floor, unless it meets a wall first.
double origin_height_in(const Frame& frame) {
  constexpr int kSectors = 120;
  constexpr double kLevel = 0.03;  // m
  std::array<std::pair<double, double>, kSectors>
      steepest{};  // the sine of its elevation, and its z
  for (const Point& hit : frame.scan.hits) {
    if (!is_measurement(hit)) continue;
    const Vector3 beam = frame.body_from_sensor.linear() * hit.cast<double>();
    auto& lowest =
        steepest[std::lround((std::atan2(beam.y(), beam.x()) / (2 * kPi) + 1) * kSectors) %
                 kSectors];
    lowest = std::min(lowest, {beam.z() / beam.norm(), beam.z() + frame.body_from_sensor(2, 3)});
  }
  std::vector<double> heights;
  for (const auto& [sine, z] : steepest) {
    if (sine < -radians(1)) heights.push_back(z);
  }
  if (heights.empty()) return 0;
  const double median = percentile(heights, 0.5);
  const auto level =
      std::ranges::count_if(heights, [&](double z) { return std::abs(z - median) < kLevel; });
  return std::max(2 * level > std::ssize(heights) ? -median : -percentile(heights, 0.1), 0.0);
}

}  // namespace cenote
