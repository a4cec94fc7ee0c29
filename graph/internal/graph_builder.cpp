#include "cenote/graph/internal/graph_builder.hpp"

#include "cenote/core/internal/geometry.hpp"

namespace cenote {

Eigen::Matrix3d left_jacobian(const Vector3& turn) {
  const double angle = std::max(turn.norm(), 1e-4);
  const Eigen::Matrix3d cross = cross_matrix(turn);
  return Eigen::Matrix3d::Identity() + (1 - std::cos(angle)) / square(angle) * cross +
         (angle - std::sin(angle)) / (angle * square(angle)) * cross * cross;
}

GraphBuilder::GraphBuilder(std::vector<Pose>& world_from_node, Motion motion)
    : world_from_node_(world_from_node),
      axes_(estimated_axes(motion)),
      changes_(world_from_node.size() * axes_.size(), 0),
      last_changed_(world_from_node.size()) {}

void GraphBuilder::add_factor(ceres::CostFunction* cost, ceres::LossFunction* loss,
                              const std::vector<size_t>& nodes,
                              const std::vector<double*>& variables) {
  std::vector<double*> parameters;
  for (const size_t node : nodes) parameters.push_back(of(node));
  parameters.insert(parameters.end(), variables.begin(), variables.end());
  problem_.AddResidualBlock(cost, loss, parameters);
}

void GraphBuilder::hold_fixed(size_t node) {
  if (problem_.HasParameterBlock(of(node))) problem_.SetParameterBlockConstant(of(node));
}

Vector6 GraphBuilder::change_from(const double* parameters) const {
  Vector6 change = Vector6::Zero();
  for (size_t i = 0; i < axes_.size(); ++i) change[axes_[i]] = parameters[i];
  return change;
}

Pose GraphBuilder::changed(size_t node, const double* parameters) const {
  const Vector6 change = change_from(parameters);
  std::optional<ChangedPose>& last = last_changed_[node];
  if (!last || last->change != change) last = {change, perturbed(world_from_node_[node], change)};
  return last->pose;
}

void GraphBuilder::write_jacobian(Matrix6 by_change, int rows, const double* parameters,
                                  double* jacobian) const {
  if (jacobian == nullptr) return;
  // Turns about one axis simply add up.
  if (axes_.size() == 6)
    by_change.rightCols<3>() *= left_jacobian(change_from(parameters).tail<3>());
  for (int row = 0; row < rows; ++row) {
    for (const int axis : axes_) *jacobian++ = by_change(row, axis);
  }
}

void GraphBuilder::write_jacobians(const std::array<Matrix6, 2>& by_change, int rows,
                                   double const* const* parameters, double** jacobians) const {
  for (size_t end = 0; end < 2; ++end)
    write_jacobian(by_change[end], rows, parameters[end], jacobians[end]);
}

void GraphBuilder::solve(ceres::Solver::Options options) {
  if (factor_count() == 0) return;
  options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
  // Eigen's factorisation gives the same bits on every run, which a threaded BLAS need not.
  if (IsSparseLinearAlgebraLibraryTypeAvailable(ceres::EIGEN_SPARSE))
    options.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;
  // Damping stiffens a long chain, so start as Gauss-Newton.
  options.initial_trust_region_radius = 1e12;
  options.logging_type = ceres::SILENT;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem_, &summary);
  if (!summary.IsSolutionUsable())
    throw std::runtime_error("the pose graph failed: " + summary.message);
  for (size_t node = 0; node < world_from_node_.size(); ++node)
    world_from_node_[node] = changed(node, of(node));
}

}  // namespace cenote
