#include "cenote/drivers/files/beams.hpp"

#include <utility>

#include "cenote/core/internal/geometry.hpp"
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

Point Camera::ray(double column, double row) const {
  constexpr int kMostRounds = 50;
  const Eigen::Vector2d seen((column - cx) / fx, (row - cy) / fy);
  if (distortion.empty()) return seen.homogeneous().cast<float>();
  std::array<double, 8> k{};
  std::copy_n(distortion.begin(), std::min(distortion.size(), k.size()), k.begin());
  // For a fisheye, this is the angle from the axis until the end.
  Eigen::Vector2d ideal = seen;
  for (int round = 0; round < kMostRounds; ++round) {
    const double r2 = ideal.squaredNorm();
    const double radial = is_fisheye ? 1 + r2 * (k[0] + r2 * (k[1] + r2 * (k[2] + r2 * k[3])))
                                     : (1 + r2 * (k[0] + r2 * (k[1] + r2 * k[4]))) /
                                           (1 + r2 * (k[5] + r2 * (k[6] + r2 * k[7])));
    const Eigen::Vector2d p = is_fisheye ? Eigen::Vector2d::Zero() : Eigen::Vector2d(k[3], k[2]);
    const Eigen::Vector2d next = (seen - 2 * p.dot(ideal) * ideal - r2 * p) / radial;
    if ((next - std::exchange(ideal, next)).norm() > 1e-5) continue;
    if (is_fisheye && ideal.norm() > kPi / 2) break;
    if (is_fisheye) ideal = ideal.normalized() * std::tan(ideal.norm());
    return ideal.homogeneous().cast<float>();
  }
  return Point::Constant(NAN);
}

Points Camera::rays(size_t width, size_t height) const {
  Points all;
  all.reserve(width * height);
  for (size_t row = 0; width > 0 && row < height; ++row) {
    for (size_t column = 0; column < width; ++column)
      all.push_back(ray(static_cast<double>(column), static_cast<double>(row)));
  }
  return all;
}

// A pixel that is beyond the camera's range clears as far as the camera is seen to reach.
Scan DepthImage::scan(const Points& rays) const {
  constexpr float kLeastReach = 1;  // m
  Scan result;
  result.hits.reserve(depths.size());
  for (size_t i = 0; i < depths.size(); ++i) {
    if (!(depths[i] > 0) || std::isnan(rays[i].z())) continue;
    if (std::isinf(depths[i])) {
      result.no_returns.push_back(rays[i]);
    } else {
      result.hits.emplace_back(rays[i] * depths[i]);
    }
  }
  if (result.no_returns.empty()) return result;
  std::vector<float> measured;
  for (const Point& hit : result.hits) measured.push_back(hit.z());
  const float reach = std::max(percentile(measured, 0.95), kLeastReach);
  for (Point& end : result.no_returns) end *= reach;
  return result;
}

Pose level_from_optical() {
  Pose pose = Pose::Identity();
  pose.linear() << 0, 0, 1, -1, 0, 0, 0, -1, 0;
  return pose;
}

}  // namespace cenote
