#pragma once

#include "cenote/core/pose.hpp"
#include "cenote/graph/internal/factor.hpp"
#include "cenote/graph/internal/range_factors.hpp"

namespace cenote {

/// A measurement of one node's pose from another.
struct Constraint {
  enum class Trust {
    full,      ///< odometry and the like
    doubtful,  ///< a loop closure, which may be false
    rejected,  ///< takes no part
  };

  size_t from = 0;
  size_t to = 0;
  Pose from_from_to = Pose::Identity();
  /// The information of the error as a shift (m) and a turn (rad) along the axes of `to`. It may be
  /// singular.
  Matrix6 information = Matrix6::Identity();
  Trust trust = Trust::full;
};

/// `Motion::planar` makes an SE(2) graph and `Motion::free` an SE(3) one. The first node of each
/// part that constraints connect stays where it is, unless `is_anchored`.
struct PoseGraph {
  Motion motion = Motion::free;
  std::vector<Pose> world_from_node;
  std::vector<Constraint> constraints;
  std::vector<RangeFactor> range_factors = {};  ///< within the parts that the constraints connect
  Factors factors = {};
  std::vector<Variable> variables = {};
  std::vector<NoiseScale> noises = {};
  bool is_anchored = false;  ///< its factors fix its frame

  // Each returns the number of what it adds.
  size_t add_node(const Pose& world_from_new);
  size_t add_variable(const Variable::Value& value);
  size_t add_variable(const Variable::Value& prior_mean, const Variable::Value& prior_sigma);
  size_t add_zero_variable(std::initializer_list<double> prior_sigma);
  size_t add_noise(const NoiseScale& noise);

  bool has_variable(size_t number, int size) const {
    return number < variables.size() && variables[number].value.size() == size;
  }
  void add(Factor factor) { factors.push_back(std::make_shared<const Factor>(std::move(factor))); }
};

/// The loss on doubtful factors. Drift would turn every switch off at once, so a solve uses these
/// in turn.
enum class FactorLoss {
  far,       ///< a factor pulls from many sigmas away, if ever more weakly
  near,      ///< the same from a few
  switched,  ///< its switch decides
};

/// The squared error of one constraint, in sigmas.
double chi2_of(const PoseGraph& graph, const Constraint& constraint);
/// Summed over the constraints that are not rejected.
double chi2_of(const PoseGraph& graph);

/// Least squares from where the nodes are. With a finite `tolerance`, doubtful constraints lose
/// weight as their chi-square passes it.
void optimize(PoseGraph& graph, double tolerance, int most_iterations);
/// One stage of that.
void optimize(PoseGraph& graph, FactorLoss loss, double tolerance, int most_iterations);

/// Places each node for which `is_placed` is false by chaining constraints, trusted ones first.
void place_nodes(PoseGraph& graph, std::vector<bool> is_placed);

}  // namespace cenote
