#include "cenote/graph/internal/factor_cost.hpp"

#include <ceres/cost_function.h>
#include <ceres/loss_function.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/graph/internal/reading_factors.hpp"
#include "cenote/graph/internal/switches.hpp"

namespace cenote {
namespace {

class WeightedLoss : public ceres::LossFunction {
 public:
  WeightedLoss(FactorLoss loss, const Factor& factor)
      : loss_(factor.is_doubtful ? std::optional(loss) : std::nullopt), weight_(factor.weight) {}

  // NOLINTNEXTLINE(readability-identifier-naming)
  void Evaluate(double chi2, double* cost_and_slopes) const override {
    const auto [root_of_slope, cost] = !loss_                          ? Switch{1, chi2}
                                       : loss_ == FactorLoss::switched ? switch_for(chi2)
                                                                       : cauchy(chi2);
    cost_and_slopes[0] = weight_ * cost;
    cost_and_slopes[1] = weight_ * square(root_of_slope);
    cost_and_slopes[2] = 0;
  }

 private:
  Switch cauchy(double chi2) const {
    const double width = square(loss_ == FactorLoss::far ? 10 : 3);
    return {1 / std::sqrt(1 + chi2 / width), width * std::log1p(chi2 / width)};
  }

  std::optional<FactorLoss> loss_;
  double weight_;
};

class FactorCost : public ceres::CostFunction {
 public:
  FactorCost(const GraphBuilder& builder, std::shared_ptr<const Factor> factor,
             std::span<const Variable> variables, std::span<const NoiseScale> noises)
      : builder_(builder), factor_(std::move(factor)), noises_(noises) {
    std::vector<int32_t>& sizes = *mutable_parameter_block_sizes();
    sizes.assign(factor_->nodes.size(), static_cast<int32_t>(builder.axes().size()));
    static constexpr std::array<double, 6> kNoChange{};
    std::vector<const double*> start(sizes.size(), kNoChange.data());
    for (const size_t each : factor_->variables) {
      sizes.push_back(static_cast<int32_t>(variables[each].value.size()));
      start.push_back(variables[each].value.data());
    }
    set_num_residuals(static_cast<int>(values_at(start.data()).residual(noises).size()));
  }

  // NOLINTNEXTLINE(readability-identifier-naming)
  bool Evaluate(double const* const* parameters, double* residuals,
                double** jacobians) const override {
    FactorValues values = values_at(parameters);
    const Residual residual = values.residual(noises_);
    std::ranges::copy(residual, residuals);
    if (jacobians == nullptr) return true;
    const Eigen::MatrixXd whole = values.jacobian(residual, builder_.axes(), noises_);
    Eigen::Index column = 0;
    for (size_t block = 0; block < parameter_block_sizes().size(); ++block) {
      const int size = parameter_block_sizes()[block];
      column += size;
      if (jacobians[block] == nullptr) continue;
      Eigen::Map<Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>> part(
          jacobians[block], whole.rows(), size);
      part = whole.middleCols(column - size, size);
      // With yaw alone, a change to the turn adds to it.
      if (block < factor_->nodes.size() && size == 6)
        part.rightCols<3>() = part.rightCols<3>() * left_jacobian(Vector3(parameters[block] + 3));
    }
    return true;
  }

 private:
  FactorValues values_at(double const* const* parameters) const {
    FactorValues values(*factor_);
    const size_t nodes = factor_->nodes.size();
    for (size_t i = 0; i < nodes; ++i)
      values.poses[i] = builder_.changed(factor_->nodes[i], parameters[i]);
    for (size_t i = nodes; i < parameter_block_sizes().size(); ++i)
      values.variables[i - nodes] = Eigen::VectorXd::Map(parameters[i], parameter_block_sizes()[i]);
    return values;
  }

  const GraphBuilder& builder_;
  std::shared_ptr<const Factor> factor_;
  std::span<const NoiseScale> noises_;
};

void add_factor(GraphBuilder& builder, const std::shared_ptr<const Factor>& factor, FactorLoss loss,
                std::span<Variable> variables, std::span<const NoiseScale> noises) {
  std::vector<double*> values;
  for (const size_t each : factor->variables) values.push_back(variables[each].value.data());
  builder.add_factor(
      new FactorCost(builder, factor, variables, noises),
      factor->is_doubtful || factor->weight != 1 ? new WeightedLoss(loss, *factor) : nullptr,
      factor->nodes, values);
}

}  // namespace

void add_factors(GraphBuilder& builder, PoseGraph& graph, FactorLoss loss) {
  for (const auto& factor : with_priors(graph))
    add_factor(builder, factor, loss, graph.variables, graph.noises);
}

void add_range_factors(GraphBuilder& builder, std::span<const RangeFactor> range_factors,
                       FactorLoss loss) {
  for (const RangeFactor& each : range_factors) {
    Factor factor = each.distance
                        ? range_factor({each.one}, {each.other}, *each.distance, each.sigma)
                        : same_point_factor({each.one}, {each.other}, each.sigma);
    add_factor(builder, std::make_shared<const Factor>(std::move(factor)), loss, {}, {});
  }
}

}  // namespace cenote
