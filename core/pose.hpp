#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <vector>

namespace cenote {

/// A rigid transform. Its name gives both frames: `world_from_body`.
using Pose = Eigen::Isometry3d;
using Vector3 = Eigen::Vector3d;
using Box = Eigen::AlignedBox3d;

/// A small change of pose: a shift (m), then a turn about the body's origin (rad). Both are along
/// the axes of the outer frame, so that "yaw" always means a turn about the vertical.
using Vector6 = Eigen::Matrix<double, 6, 1>;
using Matrix6 = Eigen::Matrix<double, 6, 6>;

/// Which coordinates are estimated. The others follow the odometry.
enum class Motion {
  planar,   ///< x, y and yaw
  gravity,  ///< x, y, z and yaw
  free,     ///< all six
};

struct StampedPose {
  double time = 0;  ///< s
  Pose pose = Pose::Identity();
};

using Trajectory = std::vector<StampedPose>;

}  // namespace cenote
