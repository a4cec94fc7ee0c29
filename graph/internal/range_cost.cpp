#include "cenote/graph/internal/range_cost.hpp"

#include <ceres/cost_function.h>
#include <ceres/loss_function.h>

#include <algorithm>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/graph/internal/switches.hpp"

namespace cenote {
namespace {

class SwitchLoss : public ceres::LossFunction {
 public:
  // NOLINTNEXTLINE(readability-identifier-naming)
  void Evaluate(double chi2, double* cost_and_slopes) const override {
    const Switch best = switch_for(chi2);
    cost_and_slopes[0] = best.cost;
    cost_and_slopes[1] = square(best.weight);
    cost_and_slopes[2] = 0;
  }
};

// The gap between two graph points is a weighted sum of points, one on each node that is involved.
class RangeCost : public ceres::CostFunction {
 public:
  struct Term {
    size_t node;
    double weight = 0;
    Vector3 moment = Vector3::Zero();  // the point in the node's frame, times the weight
  };

  RangeCost(const GraphBuilder& builder, const RangeFactor& factor)
      : builder_(builder), factor_(factor) {
    add(factor.one, 1);
    add(factor.other, -1);
    set_num_residuals(factor.distance ? 1 : 3);
    mutable_parameter_block_sizes()->assign(terms_.size(),
                                            static_cast<int32_t>(builder.axes().size()));
  }

  const std::vector<Term>& terms() const { return terms_; }

  // NOLINTNEXTLINE(readability-identifier-naming)
  bool Evaluate(double const* const* parameters, double* residuals,
                double** jacobians) const override {
    Vector3 gap = Vector3::Zero();
    std::array<Vector3, 4> arms;
    for (size_t i = 0; i < terms_.size(); ++i) {
      const Pose pose = builder_.changed(terms_[i].node, parameters[i]);
      arms[i] = pose.linear() * terms_[i].moment;
      gap += terms_[i].weight * pose.translation() + arms[i];
    }
    Eigen::Matrix3d by_gap = Eigen::Matrix3d::Identity() / factor_.sigma;
    if (factor_.distance) {
      by_gap.row(0) = gap.normalized() / factor_.sigma;
      residuals[0] = (gap.norm() - *factor_.distance) / factor_.sigma;
    } else {
      Vector3::Map(residuals) = gap / factor_.sigma;
    }
    for (size_t i = 0; i < terms_.size() && jacobians != nullptr; ++i) {
      Matrix6 by_change = Matrix6::Zero();
      by_change.topLeftCorner<3, 3>() = terms_[i].weight * by_gap;
      by_change.topRightCorner<3, 3>() = -by_gap * cross_matrix(arms[i]);
      builder_.write_jacobian(by_change, num_residuals(), parameters[i], jacobians[i]);
    }
    return true;
  }

 private:
  void add(const GraphPoint& point, double sign) {
    for (size_t end = 0; end < 2; ++end) {
      auto term = std::ranges::find(terms_, point.nodes[end], &Term::node);
      if (term == terms_.end()) term = terms_.insert(term, {point.nodes[end]});
      const double weight = sign * (end == 0 ? 1 - point.share : point.share);
      term->weight += weight;
      term->moment += weight * point.in_nodes[end];
    }
  }

  const GraphBuilder& builder_;
  const RangeFactor& factor_;
  std::vector<Term> terms_;
};

}  // namespace

void add_range_factors(GraphBuilder& builder, std::span<const RangeFactor> range_factors,
                       RangeLoss range_loss) {
  if (range_factors.empty()) return;
  ceres::LossFunction* loss = nullptr;  // The problem owns it.
  if (range_loss == RangeLoss::switched) {
    loss = new SwitchLoss;
  } else {
    loss = new ceres::CauchyLoss(range_loss == RangeLoss::far ? 10 : 3);
  }
  for (const RangeFactor& factor : range_factors) {
    auto* cost = new RangeCost(builder, factor);
    std::vector<size_t> nodes;
    for (const RangeCost::Term& term : cost->terms()) nodes.push_back(term.node);
    builder.add_factor(cost, loss, nodes);
  }
}

}  // namespace cenote
