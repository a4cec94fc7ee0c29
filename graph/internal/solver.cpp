// The pose graph as a Ceres problem.

#include <ceres/cost_function.h>
#include <ceres/loss_function.h>
#include <ceres/problem.h>
#include <ceres/solver.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/graph/internal/discrepancy.hpp"

namespace cenote {
namespace {

using Axes = std::vector<int>;

Vector6 change_from(const double* parameters, const Axes& axes) {
  Vector6 change = Vector6::Zero();
  for (size_t i = 0; i < axes.size(); ++i) change[axes[i]] = parameters[i];
  return change;
}

// How a change in a rotation vector turns the rotation that it stands for.
Eigen::Matrix3d left_jacobian(const Vector3& turn) {
  const double angle = std::max(turn.norm(), 1e-4);
  const Eigen::Matrix3d cross = cross_matrix(turn);
  return Eigen::Matrix3d::Identity() + (1 - std::cos(angle)) / square(angle) * cross +
         (angle - std::sin(angle)) / (angle * square(angle)) * cross * cross;
}

// The parameters are the changes to two nodes along the estimated axes, so one cost serves SE(2),
// SE(3) and the gravity-aligned case.
class RelativePoseCost : public ceres::CostFunction {
 public:
  RelativePoseCost(const PoseGraph& graph, const Constraint& constraint, const Axes& axes)
      : graph_(graph),
        constraint_(constraint),
        axes_(axes),
        whitening_(square_root_of(constraint.information)) {
    set_num_residuals(6);
    mutable_parameter_block_sizes()->assign(2, static_cast<int32_t>(axes.size()));
  }

  // NOLINTNEXTLINE(readability-identifier-naming)
  bool Evaluate(double const* const* parameters, double* residuals,
                double** jacobians) const override {
    const std::array changes{change_from(parameters[0], axes_), change_from(parameters[1], axes_)};
    const Pose from = perturbed(graph_.world_from_node[constraint_.from], changes[0]);
    const Pose to = perturbed(graph_.world_from_node[constraint_.to], changes[1]);
    const Discrepancy found(from, to, constraint_.from_from_to, graph_.motion);
    Vector6::Map(residuals) = whitening_ * found.error();
    if (jacobians == nullptr) return true;
    const std::array<Matrix6, 2> by_change = found.jacobians();
    for (size_t node = 0; node < 2; ++node) {
      if (jacobians[node] == nullptr) continue;
      Matrix6 full = whitening_ * by_change[node];
      full.rightCols<3>() *= left_jacobian(changes[node].tail<3>());
      double* next = jacobians[node];
      for (int row = 0; row < 6; ++row) {
        for (const int axis : axes_) *next++ = full(row, axis);
      }
    }
    return true;
  }

 private:
  const PoseGraph& graph_;
  const Constraint& constraint_;
  const Axes& axes_;
  Matrix6 whitening_;
};

}  // namespace

void optimize(PoseGraph& graph, double tolerance, int most_iterations) {
  const Axes axes = estimated_axes(graph.motion);
  std::vector<double> changes(graph.world_from_node.size() * axes.size(), 0);
  const auto change_of = [&](size_t node) { return &changes[node * axes.size()]; };

  ceres::Problem problem;
  for (const Constraint& constraint : graph.constraints) {
    if (constraint.trust == Constraint::Trust::rejected || constraint.from == constraint.to)
      continue;
    const bool is_robust =
        constraint.trust == Constraint::Trust::doubtful && std::isfinite(tolerance);
    problem.AddResidualBlock(new RelativePoseCost(graph, constraint, axes),
                             is_robust ? new ceres::CauchyLoss(std::sqrt(tolerance)) : nullptr,
                             change_of(constraint.from), change_of(constraint.to));
  }
  if (problem.NumResidualBlocks() == 0) return;
  const std::vector<size_t> first = first_nodes(graph);
  for (size_t node = 0; node < first.size(); ++node) {
    if (first[node] == node && problem.HasParameterBlock(change_of(node))) {
      problem.SetParameterBlockConstant(change_of(node));
    }
  }

  ceres::Solver::Options options;
  options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
  // Eigen's factorisation gives the same bits on every run, which a threaded BLAS need not.
  if (IsSparseLinearAlgebraLibraryTypeAvailable(ceres::EIGEN_SPARSE)) {
    options.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;
  }
  // Damping stiffens a long chain, so start as Gauss-Newton.
  options.initial_trust_region_radius = 1e12;
  options.max_num_iterations = most_iterations;
  options.function_tolerance = std::isfinite(tolerance) ? 1e-4 : 1e-8;
  options.logging_type = ceres::SILENT;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  if (!summary.IsSolutionUsable())
    throw std::runtime_error("the pose graph failed: " + summary.message);
  for (size_t node = 0; node < first.size(); ++node) {
    Pose& pose = graph.world_from_node[node];
    pose = perturbed(pose, change_from(change_of(node), axes));
  }
}

}  // namespace cenote
