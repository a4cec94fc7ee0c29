#include "cenote/drivers/files/beams.hpp"

#include "cenote/core/internal/statistics.hpp"

namespace cenote {

// Glass and black surfaces give no return either, so such a beam clears only a typical range.
Scan LaserSweep::scan() const {
  std::vector<float> returns = ranges;
  std::erase_if(returns, [&](float range) { return !is_hit(range); });
  const float typical = percentile(returns, 0.5);
  Scan result;
  for (size_t i = 0; i < ranges.size(); ++i) {
    const double angle = first_angle + static_cast<double>(i) * angle_step;
    const Point direction = Vector3(std::cos(angle), std::sin(angle), 0).cast<float>();
    if (is_hit(ranges[i])) result.hits.emplace_back(direction * ranges[i]);
    if (ranges[i] >= max_range) result.no_returns.emplace_back(direction * typical);
  }
  return result;
}

Scan DepthImage::scan(const Camera& camera) const {
  Scan result;
  for (size_t row = 0; width > 0 && row < depths.size() / width; ++row) {
    const double down = (static_cast<double>(row) - camera.cy) / camera.fy;
    for (size_t column = 0; column < width; ++column) {
      const float depth = depths[row * width + column];
      if (!(depth > 0) || std::isinf(depth)) continue;
      const Vector3 ray((static_cast<double>(column) - camera.cx) / camera.fx, down, 1);
      result.hits.emplace_back(ray.cast<float>() * depth);
    }
  }
  return result;
}

Pose level_from_optical() {
  Pose pose = Pose::Identity();
  pose.linear() << 0, 0, 1, -1, 0, 0, 0, -1, 0;
  return pose;
}

}  // namespace cenote
