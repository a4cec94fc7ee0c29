#include "cenote/planner/internal/space/sonar_free_space.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/point_tree.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/octree/internal/underlay.hpp"
#include "cenote/planner/internal/space/config.hpp"

namespace cenote {

Octree SonarFreeSpace::filled_in(const Octree& map, const Vector3& robot,
                                 const std::vector<Vector3>& ends) {
  constexpr double kGoldenAngle = 2.399963229728653;
  const double voxel = map.resolution();
  std::vector<Vector3> bearings;
  std::vector<double> ranges;
  for (const Vector3& end : strided(ends, kSonarInference.most_echoes)) {
    bearings.push_back((end - robot).normalized());
    ranges.push_back((end - robot).norm());
  }
  const PointTree tree(bearings);
  Scan between;
  for (int i = 0; i < kSonarInference.directions; ++i) {
    const double height = (2.0 * i + 1) / kSonarInference.directions - 1;
    const double across = std::sqrt(1 - square(height));
    const Vector3 direction(across * std::cos(i * kGoldenAngle),
                            across * std::sin(i * kGoldenAngle), height);
    const std::vector<size_t> near =
        tree.nearest(direction, kSonarInference.neighbours, kSonarInference.widest_gap);
    if (near.size() < kSonarInference.neighbours) continue;
    double range = kSonarInference.longest_ray_voxels * voxel;
    for (const size_t echo : near)
      range = std::min(range, kSonarInference.trusted_share * ranges[echo] - voxel);
    if (range > 0) between.no_returns.emplace_back((range * direction).cast<float>());
  }
  inferred_.insert(between, Pose(Eigen::Translation3d(robot)));
  return underlaid(map, inferred_);
}

}  // namespace cenote
