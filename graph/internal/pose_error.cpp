#include "cenote/graph/internal/pose_error.hpp"

#include <numeric>

#include "cenote/core/internal/geometry.hpp"

namespace cenote {

PoseError::PoseError(const Pose& from, const Pose& to, const Pose& measured, Motion motion)
    : world_to_error_((from.linear() * measured.linear()).transpose()),
      arm_(world_to_error_ * (to.translation() - from.translation())) {
  Eigen::Quaterniond turn(world_to_error_ * to.linear());
  if (turn.w() < 0) turn.coeffs() *= -1;
  error_ << arm_ - measured.linear().transpose() * measured.translation(), 2 * turn.vec();
  if (motion == Motion::planar) {
    error_[5] = 2 * std::atan2(turn.z(), turn.w());
  } else {
    turn_rate_ = turn.w() * Eigen::Matrix3d::Identity() - cross_matrix(turn.vec());
  }
}

PoseError::PoseError(const PoseGraph& graph, const Constraint& constraint)
    : PoseError(graph.world_from_node[constraint.from], graph.world_from_node[constraint.to],
                constraint.from_from_to, graph.motion) {}

std::array<Matrix6, 2> PoseError::jacobians() const {
  Matrix6 by_to = Matrix6::Zero();
  by_to.topLeftCorner<3, 3>() = world_to_error_;
  by_to.bottomRightCorner<3, 3>() = turn_rate_ * world_to_error_;
  Matrix6 by_from = -by_to;
  by_from.topRightCorner<3, 3>() = cross_matrix(arm_) * world_to_error_;
  return {by_from, by_to};
}

std::vector<int> estimated_axes(Motion motion) {
  std::vector<int> axes;
  for (int axis = 0; axis < 6; ++axis) {
    if (mask_of(motion)[axis] != 0) axes.push_back(axis);
  }
  return axes;
}

std::vector<size_t> first_nodes(const PoseGraph& graph) {
  std::vector<size_t> leader(graph.world_from_node.size());
  std::iota(leader.begin(), leader.end(), 0);
  const auto first_of = [&](size_t node) {
    while (leader[node] != node) node = leader[node] = leader[leader[node]];
    return node;
  };
  for (const Constraint& constraint : graph.constraints) {
    if (constraint.trust == Constraint::Trust::rejected) continue;
    const size_t one = first_of(constraint.from);
    const size_t other = first_of(constraint.to);
    leader[std::max(one, other)] = std::min(one, other);
  }
  for (size_t node = 0; node < leader.size(); ++node) leader[node] = first_of(node);
  return leader;
}

}  // namespace cenote
