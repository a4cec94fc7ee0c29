#include "cenote/core/internal/rigid_fit.hpp"

#include <Eigen/SVD>
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/core/internal/statistics.hpp"

namespace cenote {

Pose rigid_fit(std::span<const PointPair> pairs, bool stays_level) {
  PointPair mean{Vector3::Zero(), Vector3::Zero()};
  for (const PointPair& each : pairs) {
    mean.in_target += each.in_target / static_cast<double>(pairs.size());
    mean.in_source += each.in_source / static_cast<double>(pairs.size());
  }
  Eigen::Matrix3d cross = Eigen::Matrix3d::Zero();
  for (const PointPair& each : pairs)
    cross += (each.in_target - mean.in_target) * (each.in_source - mean.in_source).transpose();
  Pose pose =
      level_pose(Vector3::Zero(), std::atan2(cross(1, 0) - cross(0, 1), cross(0, 0) + cross(1, 1)));
  if (!stays_level) {
    const Eigen::JacobiSVD<Eigen::Matrix3d> svd(cross, Eigen::ComputeFullU | Eigen::ComputeFullV);
    const Vector3 handedness(1, 1, (svd.matrixU() * svd.matrixV()).determinant());
    pose.linear() = svd.matrixU() * handedness.asDiagonal() * svd.matrixV().transpose();
  }
  pose.translation() = mean.in_target - pose.linear() * mean.in_source;
  return pose;
}

Pose robust_level_fit(std::span<const PointPair> pairs) {
  constexpr int kDraws = 100;
  const auto median_gap = [&](const Pose& fit) {
    std::vector<double> gaps;
    for (const PointPair& pair : pairs) gaps.push_back(pair.gap_under(fit));
    return percentile(std::move(gaps), 0.5);
  };
  Pose best = rigid_fit(pairs, true);
  double least = median_gap(best);
  Random random(0, Stream::fix);
  for (int draw = 0; draw < kDraws; ++draw) {
    const std::array two{pairs[random.index(pairs.size())], pairs[random.index(pairs.size())]};
    const Pose fit = rigid_fit(two, true);
    const double gap = median_gap(fit);
    if (gap < least) best = fit;
    least = std::min(least, gap);
  }
  std::vector<PointPair> inliers(pairs.begin(), pairs.end());
  std::erase_if(inliers, [&](const PointPair& pair) { return pair.gap_under(best) > 3 * least; });
  return rigid_fit(inliers, true);
}

Pose as_allowed_by(Motion motion, const Pose& pose) {
  if (motion == Motion::free) return pose;
  return level_pose(pose.translation().cwiseProduct(mask_of(motion).head<3>()), yaw_of(pose));
}

}  // namespace cenote
