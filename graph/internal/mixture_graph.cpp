#include "cenote/graph/internal/mixture_graph.hpp"

#include <ceres/cost_function.h>
#include <ceres/iteration_callback.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/graph/internal/factor_cost.hpp"
#include "cenote/graph/internal/graph_builder.hpp"

namespace cenote {
namespace {

// Half the chi-square that a true mode passes as seldom as three sigmas.
double gate_for(Motion motion) { return chi_square_quantile(mask_of(motion).sum(), 3) / 2; }

// A mixture's negative logarithm, less that of its tallest mode, with its first two derivatives.
struct Blend {
  double cost = 0;
  Vector6 gradient = Vector6::Zero();
  Matrix6 information = Matrix6::Zero();  // the modes' own, by their shares
  Matrix6 softening = Matrix6::Zero();    // how much less curved it is, since the shares shift
  size_t likeliest = 0;
  double likeliest_share = 0;
};

enum class Stage {
  broad,  // each mixture is one Gaussian over all its modes, so that no wrong mode can trap a node
  soft,   // a doubtful constraint pulls ever more weakly from afar
  gated,  // it does not pull from afar at all
};

// One Gaussian with the mixture's mean and covariance.
Mode spanning(std::span<const Mode> modes, Motion motion) {
  const Matrix6 unestimated = (Vector6::Ones() - mask_of(motion)).asDiagonal();
  const Pose& first = modes.front().from_from_to;
  double total = 0;
  Vector6 mean = Vector6::Zero();
  Matrix6 moments = Matrix6::Zero();
  for (const Mode& mode : modes) {
    const Vector6 offset = difference(first.inverse() * mode.from_from_to, Pose::Identity())
                               .cwiseProduct(mask_of(motion));
    total += mode.weight;
    mean += mode.weight * offset;
    moments +=
        mode.weight * (inverse_of(mode.information + unestimated) + offset * offset.transpose());
  }
  mean /= total;
  return {1, first * perturbed(Pose::Identity(), mean),
          inverse_of(moments / total - mean * mean.transpose()) - unestimated};
}

// Ceres sums squares, so a mixture stands in as six residuals that have its gradient and curvature,
// and a seventh that makes up its cost. The cost is offset to keep that one real.
class MixtureCost : public ceres::CostFunction {
 public:
  MixtureCost(const GraphBuilder& builder, const MixtureConstraint& constraint, Motion motion,
              MixtureMethod method, Stage stage)
      : builder_(builder),
        constraint_(constraint),
        modes_(constraint.modes),
        motion_(motion),
        blends_(method == MixtureMethod::blending),
        is_gated_(stage == Stage::gated),
        gate_(gate_for(motion)),
        unestimated_((Vector6::Ones() - mask_of(motion)).asDiagonal()) {
    if (method == MixtureMethod::unimodal)
      modes_ = {&*std::ranges::max_element(modes_, {}, &Mode::weight), 1};
    if (stage == Stage::broad && modes_.size() > 1)
      modes_ = {&(broad_ = spanning(modes_, motion)), 1};
    for (const Mode& mode : modes_) {
      const Matrix6& root =
          roots_.emplace_back((mode.information + unestimated_).llt().matrixU().toDenseMatrix());
      handicaps_.push_back(-std::log(mode.weight * root.diagonal().prod()));
    }
    const double least = std::ranges::min(handicaps_);
    for (double& handicap : handicaps_) handicap -= least;
    set_num_residuals(7);
    mutable_parameter_block_sizes()->assign(2, static_cast<int32_t>(builder.axes().size()));
  }

  // NOLINTNEXTLINE(readability-identifier-naming)
  bool Evaluate(double const* const* parameters, double* residuals,
                double** jacobians) const override {
    constexpr double kOffset = 1000;
    constexpr double kLeastCurvature = 0.05;  // of the modes' own
    const Pose from = builder_.changed(constraint_.from, parameters[0]);
    const Pose to = builder_.changed(constraint_.to, parameters[1]);
    const Blend blend = blend_at(from, to);
    const auto [cost, weight] = tempered(blend.cost);
    const Matrix6 root =
        blend.likeliest_share > 0.999 ? roots_[blend.likeliest] : root_of(blend, kLeastCurvature);
    Eigen::Map<Vector6> whitened(residuals);
    whitened =
        std::sqrt(weight) * root.transpose().triangularView<Eigen::Lower>().solve(blend.gradient);
    residuals[6] = std::sqrt(std::max(2 * cost + kOffset - whitened.squaredNorm(), 0.0));
    if (jacobians == nullptr) return true;
    const auto [by_from, by_to] =
        PoseError(from, to, modes_[blend.likeliest].from_from_to, motion_).jacobians();
    const Matrix6 whitening = std::sqrt(weight) * (root - unestimated_);
    builder_.write_jacobians({whitening * by_from, whitening * by_to}, 6, parameters, jacobians);
    const size_t axes = builder_.axes().size();
    for (double* rows : std::span(jacobians, 2)) {
      if (rows != nullptr) std::fill_n(rows + 6 * axes, axes, 0);
    }
    return true;
  }

 private:
  Blend blend_at(const Pose& from, const Pose& to) const {
    struct Term {
      double cost;
      Vector6 gradient;
    };
    thread_local std::vector<Term> terms;
    terms.clear();
    for (size_t i = 0; i < modes_.size(); ++i) {
      const Vector6 error = PoseError(from, to, modes_[i].from_from_to, motion_).error();
      const Vector6 gradient = modes_[i].information * error;
      terms.push_back({error.dot(gradient) / 2 + handicaps_[i], gradient});
    }
    const size_t best = std::ranges::min_element(terms, {}, &Term::cost) - terms.begin();
    if (!blends_ || terms.size() == 1)
      return {terms[best].cost, terms[best].gradient, {}, {}, best, 1};
    double sum = 0;
    for (const Term& term : terms) sum += std::exp(terms[best].cost - term.cost);
    Blend blend{.cost = terms[best].cost - std::log(sum), .likeliest = best};
    blend.likeliest_share = 1 / sum;
    for (size_t i = 0; i < terms.size(); ++i) {
      const double share = std::exp(terms[best].cost - terms[i].cost) / sum;
      blend.gradient += share * terms[i].gradient;
      blend.information += share * modes_[i].information;
      blend.softening += share * terms[i].gradient * terms[i].gradient.transpose();
    }
    blend.softening -= blend.gradient * blend.gradient.transpose();
    return blend;
  }

  // Across a plateau of modes the curvature vanishes, which lets a step go all the way over it.
  Matrix6 root_of(const Blend& blend, double least_curvature) const {
    const Eigen::LLT<Matrix6> own(blend.information + unestimated_);
    const double softest = own.solve(blend.softening).trace();
    const double share = std::min(1.0, (1 - least_curvature) / std::max(softest, 1e-9));
    return (blend.information + unestimated_ - share * blend.softening).llt().matrixU();
  }

  // The cost that counts, and its slope.
  std::pair<double, double> tempered(double cost) const {
    if (!constraint_.is_doubtful || cost <= 0) return {cost, 1};
    if (is_gated_) return {std::min(cost, gate_), cost < gate_ ? 1 : 0};
    return {gate_ * std::log1p(cost / gate_), 1 / (1 + cost / gate_)};
  }

  const GraphBuilder& builder_;
  const MixtureConstraint& constraint_;
  std::span<const Mode> modes_;
  Motion motion_;
  bool blends_;
  bool is_gated_;
  double gate_;
  Mode broad_;
  Matrix6 unestimated_;
  std::vector<Matrix6> roots_;  // upper triangular, of the informations
  std::vector<double> handicaps_;
};

// Ceres's own test is relative to the whole cost, most of which is the offset.
class StopWhenSettled : public ceres::IterationCallback {
 public:
  explicit StopWhenSettled(double least_gain) : least_gain_(least_gain) {}

  ceres::CallbackReturnType operator()(const ceres::IterationSummary& step) override {
    const bool is_settled = step.iteration > 0 && std::abs(step.cost_change) < least_gain_;
    return is_settled ? ceres::SOLVER_TERMINATE_SUCCESSFULLY : ceres::SOLVER_CONTINUE;
  }

 private:
  double least_gain_;
};

void solve_stage(MixtureGraph& graph, MixtureMethod method, Stage stage, FactorLoss loss) {
  constexpr int kMostIterations = 30;
  constexpr double kLeastGainForAConstraint = 1e-3;
  GraphBuilder builder(graph.world_from_node, graph.motion);

  for (const MixtureConstraint& constraint : graph.constraints) {
    if (constraint.from == constraint.to ||
        (graph.is_fixed[constraint.from] && graph.is_fixed[constraint.to]))
      continue;
    builder.add_factor(new MixtureCost(builder, constraint, graph.motion, method, stage), nullptr,
                       {constraint.from, constraint.to});
  }
  add_range_factors(builder, graph.range_factors, loss);
  for (size_t node = 0; node < graph.is_fixed.size(); ++node) {
    if (graph.is_fixed[node]) builder.hold_fixed(node);
  }
  StopWhenSettled stop(kLeastGainForAConstraint * builder.factor_count());
  ceres::Solver::Options options;
  options.max_num_iterations = kMostIterations;
  options.function_tolerance = 1e-12;
  options.callbacks.push_back(&stop);
  builder.solve(options);
}

}  // namespace

void optimize(MixtureGraph& graph, MixtureMethod method) {
  solve_stage(graph, method, Stage::broad, FactorLoss::far);
  solve_stage(graph, method, Stage::soft, FactorLoss::near);
  solve_stage(graph, method, Stage::gated, FactorLoss::switched);
}

bool is_active(const MixtureGraph& graph, const MixtureConstraint& constraint) {
  return std::ranges::any_of(constraint.modes, [&](const Mode& mode) {
    const Vector6 error =
        PoseError(graph.world_from_node[constraint.from], graph.world_from_node[constraint.to],
                  mode.from_from_to, graph.motion)
            .error();
    return error.dot(mode.information * error) / 2 < gate_for(graph.motion);
  });
}

}  // namespace cenote
