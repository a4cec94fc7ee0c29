#pragma once

#include <ceres/problem.h>
#include <ceres/solver.h>

#include "cenote/graph/internal/pose_error.hpp"

namespace cenote {

/// Ceres's parameters: a change to each node along the estimated axes, so that one cost serves
/// SE(2), SE(3) and the gravity-aligned case.
class NodeChanges {
 public:
  NodeChanges(std::vector<Pose>& world_from_node, Motion motion);

  const std::vector<int>& axes() const { return axes_; }
  double* of(size_t node) { return &changes_[node * axes_.size()]; }
  Pose changed(size_t node, const double* parameters) const;
  /// Writes, as Ceres wants them, the first `rows` residuals' derivatives by a change to one node.
  void write_jacobian(Matrix6 by_change, int rows, const double* parameters,
                      double* jacobian) const;
  /// The same for six residuals and two nodes.
  void write_jacobians(const std::array<Matrix6, 2>& by_change, double const* const* parameters,
                       double** jacobians) const;

  /// Solves the problem and moves the nodes.
  void solve(ceres::Problem& problem, ceres::Solver::Options options);

 private:
  Vector6 change_from(const double* parameters) const;

  std::vector<Pose>& world_from_node_;
  std::vector<int> axes_;
  std::vector<double> changes_;
};

}  // namespace cenote
