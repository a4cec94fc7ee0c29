#pragma once

#include <ceres/problem.h>
#include <ceres/solver.h>

#include "cenote/graph/internal/pose_error.hpp"

namespace cenote {

/// How a change in a rotation vector turns the rotation that it stands for.
Eigen::Matrix3d left_jacobian(const Vector3& turn);

/// Builds and solves one least-squares problem over a graph's nodes. Each kind of measurement adds
/// its own factors. The parameters are a change to each node along the estimated axes, so that one
/// factor serves SE(2), SE(3) and the gravity-aligned case.
class GraphBuilder {
 public:
  GraphBuilder(std::vector<Pose>& world_from_node, Motion motion);

  const std::vector<int>& axes() const { return axes_; }

  /// Takes ownership of the cost and of the loss, which may be null or shared between factors.
  /// The `variables` are solved for in place.
  void add_factor(ceres::CostFunction* cost, ceres::LossFunction* loss,
                  const std::vector<size_t>& nodes, const std::vector<double*>& variables = {});
  /// Call it after the factors have been added.
  void hold_fixed(size_t node);
  int factor_count() const { return problem_.NumResidualBlocks(); }

  Pose changed(size_t node, const double* parameters) const;
  /// Writes, as Ceres wants them, the first `rows` residuals' derivatives by a change to one node.
  void write_jacobian(Matrix6 by_change, int rows, const double* parameters,
                      double* jacobian) const;
  /// As `write_jacobian`, for two nodes.
  void write_jacobians(const std::array<Matrix6, 2>& by_change, int rows,
                       double const* const* parameters, double** jacobians) const;

  /// Solves the problem and moves the nodes.
  void solve(ceres::Solver::Options options);

 private:
  struct ChangedPose {
    Vector6 change;
    Pose pose;
  };

  double* of(size_t node) { return &changes_[node * axes_.size()]; }
  Vector6 change_from(const double* parameters) const;

  std::vector<Pose>& world_from_node_;
  std::vector<int> axes_;
  std::vector<double> changes_;
  // Each of a node's factors asks for the same pose. Ceres evaluates them on one thread.
  mutable std::vector<std::optional<ChangedPose>> last_changed_;
  ceres::Problem problem_;
};

}  // namespace cenote
