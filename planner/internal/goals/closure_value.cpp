#include "cenote/planner/internal/goals/closure_value.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/goals/config.hpp"

namespace cenote {

// From inside a tunnel, the mean distance to the wall over all directions is about 1.3 radii.
ClosureValue::ClosureValue(const Octree& map, const Vector3& robot, double range)
    : resolution_(map.resolution()) {
  constexpr double kRadiiInTheMean = 1.3;
  constexpr double kGoldenAngle = 2.39996;
  Points directions;
  for (int beam = 0; beam < kRevisit.width_beams; ++beam) {
    const double z = (2.0 * beam + 1) / kRevisit.width_beams - 1;
    const double level = std::sqrt(1 - square(z));
    directions.emplace_back(level * std::cos(kGoldenAngle * beam),
                            level * std::sin(kGoldenAngle * beam), z);
  }
  for (const RayEnd& end : map.cast(robot, directions, range, Unknown::blocks))
    radius_voxels_ += end.range / (resolution_ * kRevisit.width_beams * kRadiiInTheMean);
}

double ClosureValue::bits_gained(double sigma, double loop_length) const {
  const double before = std::max(sigma / resolution_, kRevisit.closed_sigma_voxels);
  const double pose_bits = 3 * std::log2(before / kRevisit.closed_sigma_voxels);
  const double wall_voxels = 2 * kPi * radius_voxels_ * loop_length / resolution_;
  // A wall is blurred by a sigma to each side.
  const double sharpened = 2 * kRevisit.sharpened_share * (before - kRevisit.closed_sigma_voxels);
  return pose_bits + wall_voxels * sharpened;
}

double ClosureValue::bits_forgone(double distance) const {
  return kPi * square(radius_voxels_) * distance / resolution_;
}

}  // namespace cenote
