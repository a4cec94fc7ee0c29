// The pose graph as a Ceres problem.

#include <ceres/cost_function.h>
#include <ceres/loss_function.h>

#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/graph/internal/factor_cost.hpp"
#include "cenote/graph/internal/graph_builder.hpp"

namespace cenote {
namespace {

class RelativePoseCost : public ceres::CostFunction {
 public:
  RelativePoseCost(const GraphBuilder& builder, const Constraint& constraint, Motion motion)
      : builder_(builder), constraint_(constraint), motion_(motion) {
    // Half of a planar constraint's residuals are always zero, and Ceres would work on them too.
    const Matrix6 whitening = whitening_of(constraint.information);
    int rows = 0;
    for (const auto row : whitening.rowwise()) {
      if (!row.isZero(0)) whitening_.row(rows++) = row;
    }
    set_num_residuals(std::max(rows, 1));
    mutable_parameter_block_sizes()->assign(2, static_cast<int32_t>(builder.axes().size()));
  }

  // NOLINTNEXTLINE(readability-identifier-naming)
  bool Evaluate(double const* const* parameters, double* residuals,
                double** jacobians) const override {
    const PoseError found(builder_.changed(constraint_.from, parameters[0]),
                          builder_.changed(constraint_.to, parameters[1]), constraint_.from_from_to,
                          motion_);
    const Vector6 whitened = whitening_ * found.error();
    std::copy_n(whitened.data(), num_residuals(), residuals);
    if (jacobians == nullptr) return true;
    const auto [by_from, by_to] = found.jacobians();
    builder_.write_jacobians({whitening_ * by_from, whitening_ * by_to}, num_residuals(),
                             parameters, jacobians);
    return true;
  }

 private:
  const GraphBuilder& builder_;
  const Constraint& constraint_;
  Motion motion_;
  Matrix6 whitening_ = Matrix6::Zero();
};

}  // namespace

void optimize(PoseGraph& graph, FactorLoss loss, double tolerance, int most_iterations) {
  GraphBuilder builder(graph.world_from_node, graph.motion);

  for (const Constraint& constraint : graph.constraints) {
    if (constraint.trust == Constraint::Trust::rejected || constraint.from == constraint.to)
      continue;
    const bool is_robust =
        constraint.trust == Constraint::Trust::doubtful && std::isfinite(tolerance);
    builder.add_factor(new RelativePoseCost(builder, constraint, graph.motion),
                       is_robust ? new ceres::CauchyLoss(std::sqrt(tolerance)) : nullptr,
                       {constraint.from, constraint.to});
  }
  add_range_factors(builder, graph.range_factors, loss);
  add_factors(builder, graph, loss);
  const std::vector<size_t> first = first_nodes(graph);
  for (size_t node = 0; node < first.size(); ++node) {
    if (first[node] == node && !graph.is_anchored) builder.hold_fixed(node);
  }
  ceres::Solver::Options options;
  options.max_num_iterations = most_iterations;
  options.function_tolerance = std::isfinite(tolerance) ? 1e-4 : 1e-8;
  builder.solve(options);
}

void optimize(PoseGraph& graph, double tolerance, int most_iterations) {
  for (const FactorLoss loss : {FactorLoss::far, FactorLoss::near, FactorLoss::switched}) {
    if (loss == FactorLoss::switched || !graph.range_factors.empty() || !graph.factors.empty())
      optimize(graph, loss, tolerance, most_iterations);
  }
}

}  // namespace cenote
