// How gravity holds the pose graph's roll and pitch.

#include "cenote/segslam/internal/backend/config.hpp"
#include "cenote/segslam/internal/backend/segmented_map.hpp"

namespace cenote {
namespace {

// The least turn of a pose about its origin that takes one direction to another.
Pose tilted(const Pose& pose, const Vector3& from, const Vector3& to) {
  const Vector3 axis = from.cross(to);
  Vector6 change = Vector6::Zero();
  change.tail<3>() = axis.normalized() * std::atan2(axis.norm(), from.dot(to));
  return perturbed(pose, change);
}

}  // namespace

// The first readings say only roughly which way is up, so the level frame is solved for too. It
// shares the first node's place and heading.
void SegmentedMap::add_level_node(const Vector3& up) {
  const Pose& first = graph_.world_from_node[0];
  const Pose level = tilted(Pose(Eigen::Translation3d(first.translation())), Vector3::UnitZ(), up);
  const Vector6 sigma = (Vector6() << 1e-3, 1e-3, 1e-3, 1, 1, 1e-3).finished();
  level_node_ = graph_.world_from_node.size();
  constrain(0, level_node_, first.inverse() * level, sigma.cwiseAbs2().cwiseInverse().asDiagonal(),
            Constraint::Trust::full);
  graph_.world_from_node.push_back(level);
  world_up_ = Vector3::UnitZ();
}

// Holds a keyframe's tilt to the level frame, and leaves the rest of it free.
void SegmentedMap::add_gravity(const Segment& segment, const GravityMeasurement& gravity) {
  const size_t node = entries_.back().node + 1 + segment.keyframe_at(gravity.scan);
  const Vector3 believed = graph_.world_from_node[node].linear() * gravity.up;
  if (!world_up_) add_level_node(believed);
  const Pose& level = graph_.world_from_node[level_node_];
  // In states before version 5, the first node stands in for the level one, and up is the world's.
  const Vector3 up = level_node_ == 0 ? *world_up_ : Vector3(level.linear().col(2));
  const double sigma = gravity.sigma > 0 ? std::max(gravity.sigma, kPoseGraph.least_gravity_sigma)
                                         : kPoseGraph.gravity_sigma;
  Matrix6 information = Matrix6::Zero();
  information.bottomRightCorner<3, 3>() =
      (Eigen::Matrix3d::Identity() - gravity.up * gravity.up.transpose()) / square(sigma);
  constrain(level_node_, node, level.inverse() * tilted(graph_.world_from_node[node], believed, up),
            information, Constraint::Trust::doubtful);
}

void SegmentedMap::turn_upright() {
  const Pose level = graph_.world_from_node[level_node_];
  move_all(tilted(level, level.linear().col(2), Vector3::UnitZ()) * level.inverse());
}

}  // namespace cenote
