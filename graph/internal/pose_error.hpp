#pragma once

#include "cenote/graph/internal/pose_graph.hpp"

namespace cenote {

/// How far two poses are from a measurement between them. As in g2o, the turn is an angle in SE(2)
/// and twice a quaternion's vector in SE(3).
class PoseError {
 public:
  PoseError(const Pose& from, const Pose& to, const Pose& measured, Motion motion);
  PoseError(const PoseGraph& graph, const Constraint& constraint);

  const Vector6& error() const { return error_; }
  /// Its derivatives by a change to `from` and to `to`.
  std::array<Matrix6, 2> jacobians() const;

 private:
  Eigen::Matrix3d world_to_error_;
  Eigen::Matrix3d turn_rate_ = Eigen::Matrix3d::Identity();
  Vector3 arm_;
  Vector6 error_;
};

std::vector<int> estimated_axes(Motion motion);

/// For each node, the first node of its connected part.
std::vector<size_t> first_nodes(const PoseGraph& graph);

}  // namespace cenote
