#include "cenote/graph/internal/span_cost.hpp"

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

// The gap between two spots is a weighted sum of points, one on each node that is involved.
class SpanCost : public ceres::CostFunction {
 public:
  struct Term {
    size_t node;
    double weight = 0;
    Vector3 moment = Vector3::Zero();  // the point in the node's frame, times the weight
  };

  SpanCost(const NodeChanges& nodes, const Span& span) : nodes_(nodes), span_(span) {
    add(span.one, 1);
    add(span.other, -1);
    set_num_residuals(span.distance ? 1 : 3);
    mutable_parameter_block_sizes()->assign(terms_.size(),
                                            static_cast<int32_t>(nodes.axes().size()));
  }

  const std::vector<Term>& terms() const { return terms_; }

  // NOLINTNEXTLINE(readability-identifier-naming)
  bool Evaluate(double const* const* parameters, double* residuals,
                double** jacobians) const override {
    Vector3 gap = Vector3::Zero();
    std::array<Vector3, 4> arms;
    for (size_t i = 0; i < terms_.size(); ++i) {
      const Pose pose = nodes_.changed(terms_[i].node, parameters[i]);
      arms[i] = pose.linear() * terms_[i].moment;
      gap += terms_[i].weight * pose.translation() + arms[i];
    }
    Eigen::Matrix3d by_gap = Eigen::Matrix3d::Identity() / span_.sigma;
    if (span_.distance) {
      by_gap.row(0) = gap.normalized() / span_.sigma;
      residuals[0] = (gap.norm() - *span_.distance) / span_.sigma;
    } else {
      Vector3::Map(residuals) = gap / span_.sigma;
    }
    for (size_t i = 0; i < terms_.size() && jacobians != nullptr; ++i) {
      Matrix6 by_change = Matrix6::Zero();
      by_change.topLeftCorner<3, 3>() = terms_[i].weight * by_gap;
      by_change.topRightCorner<3, 3>() = -by_gap * cross_matrix(arms[i]);
      nodes_.write_jacobian(by_change, num_residuals(), parameters[i], jacobians[i]);
    }
    return true;
  }

 private:
  void add(const Spot& spot, double sign) {
    for (size_t end = 0; end < 2; ++end) {
      auto term = std::ranges::find(terms_, spot.nodes[end], &Term::node);
      if (term == terms_.end()) term = terms_.insert(term, {spot.nodes[end]});
      const double weight = sign * (end == 0 ? 1 - spot.share : spot.share);
      term->weight += weight;
      term->moment += weight * spot.in_nodes[end];
    }
  }

  const NodeChanges& nodes_;
  const Span& span_;
  std::vector<Term> terms_;
};

}  // namespace

void add_spans(ceres::Problem& problem, NodeChanges& nodes, std::span<const Span> spans,
               Grip grip) {
  if (spans.empty()) return;
  ceres::LossFunction* loss = nullptr;  // The problem owns it.
  if (grip == Grip::switched) {
    loss = new SwitchLoss;
  } else {
    loss = new ceres::CauchyLoss(grip == Grip::far ? 10 : 3);
  }
  for (const Span& span : spans) {
    auto* cost = new SpanCost(nodes, span);
    std::vector<double*> changes;
    for (const SpanCost::Term& term : cost->terms()) changes.push_back(nodes.of(term.node));
    problem.AddResidualBlock(cost, loss, changes);
  }
}

}  // namespace cenote
