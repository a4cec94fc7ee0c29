#pragma once

#include <array>
#include <functional>
#include <memory>
#include <span>

#include "cenote/core/pose.hpp"

namespace cenote {

class Archive;
struct PoseGraph;

/// An unknown of a graph that is not a pose, such as a velocity, a bias or a landmark's place.
struct Variable {
  using Value = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, 6, 1>;

  Value value;
  Value prior_mean = {};
  Value prior_sigma = {};  ///< empty if it has no prior
};

/// How many times its nominal sigma one kind of residual has been found to have.
struct NoiseScale {
  double scale = 1;
  double least = 1;
  double most = 1000;
  double samples = 0;  ///< that a filter has learnt it from
};

void transfer(Archive& archive, Variable& variable);
void transfer(Archive& archive, NoiseScale& noise);

using Residual = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, 9, 1>;
class FactorValues;

/// A measurement of some of a graph's nodes and variables. The Kalman filter and the solver both
/// take it, so each sensor has one model.
struct Factor {
  std::vector<size_t> nodes = {};      ///< up to four, all different
  std::vector<size_t> variables = {};  ///< likewise
  /// Predicted less measured, in nominal sigmas.
  std::function<Residual(const FactorValues&)> residual = {};
  std::vector<size_t> noises = {};  ///< the scale of each row; none if the nominal sigmas hold
  bool is_doubtful = false;         ///< it may be an outlier, so it gets a switch
  /// Less than one for measurements that come so often that they share their errors.
  double weight = 1;

  void involve_node(size_t node);
  void involve_variable(size_t variable);
};

/// A factor never changes, so copies of a graph share theirs.
using Factors = std::vector<std::shared_ptr<const Factor>>;

/// Values for one factor's unknowns, which are looked up by their numbers in the graph.
class FactorValues {
 public:
  FactorValues(const Factor& factor, const PoseGraph& graph);
  explicit FactorValues(const Factor& factor) : factor_(factor) {}

  const Pose& pose(size_t node) const { return poses[slot_of(node, factor_.nodes)]; }
  const Variable::Value& variable(size_t number) const {
    return variables[slot_of(number, factor_.variables)];
  }

  /// In the sigmas that have been learnt.
  Residual residual(std::span<const NoiseScale> noises) const;
  /// By a change to each node along `axes`, and then to each variable. `at` is the residual.
  Eigen::MatrixXd jacobian(const Residual& at, std::span<const int> axes,
                           std::span<const NoiseScale> noises);

  std::array<Pose, 4> poses;
  std::array<Variable::Value, 4> variables;

 private:
  static size_t slot_of(size_t number, const std::vector<size_t>& numbers) {
    size_t slot = 0;
    while (numbers[slot] != number) ++slot;
    return slot;
  }

  const Factor& factor_;
};

Residual residual_of(const Factor& factor, const PoseGraph& graph);
/// The factor's switch, from 0 for off to 1 for on.
double switch_of(const Factor& factor, const PoseGraph& graph);
/// The prior of a variable that has one.
Factor prior_factor(size_t variable, const PoseGraph& graph);
/// The graph's factors, and then the priors of the variables that they involve.
Factors with_priors(const PoseGraph& graph);

}  // namespace cenote
