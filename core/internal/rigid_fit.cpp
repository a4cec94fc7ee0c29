#include "cenote/core/internal/rigid_fit.hpp"

#include <Eigen/SVD>
#include "cenote/core/internal/geometry.hpp"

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

Pose as_allowed_by(Motion motion, const Pose& pose) {
  if (motion == Motion::free) return pose;
  return level_pose(pose.translation().cwiseProduct(mask_of(motion).head<3>()), yaw_of(pose));
}

}  // namespace cenote
