#include "cenote/graph/internal/factor.hpp"

#include <algorithm>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/graph/internal/pose_graph.hpp"
#include "cenote/graph/internal/switches.hpp"

namespace cenote {
namespace {

// Of the forward differences, in metres or radians. It leaves four digits at UTM coordinates.
constexpr double kDifferenceStep = 1e-5;

void add_once(size_t number, std::vector<size_t>& numbers) {
  if (std::ranges::count(numbers, number) == 0) numbers.push_back(number);
}

void nudge(Pose& pose, int axis) {
  static const std::array kTurns{rotation_by(kDifferenceStep * Vector3::UnitX()),
                                 rotation_by(kDifferenceStep * Vector3::UnitY()),
                                 rotation_by(kDifferenceStep * Vector3::UnitZ())};
  if (axis < 3) {
    pose.translation()[axis] += kDifferenceStep;
  } else {
    pose.linear() = kTurns[axis - 3] * pose.linear();
  }
}

}  // namespace

void transfer(Archive& archive, Variable& variable) {
  for (Variable::Value* each : {&variable.value, &variable.prior_mean, &variable.prior_sigma}) {
    std::vector<double> numbers(each->begin(), each->end());
    archive(numbers);
    archive.require(numbers.size() <= 6, "a variable");
    *each = Eigen::VectorXd::Map(numbers.data(), std::ssize(numbers));
  }
  const auto size = variable.prior_sigma.size();
  archive.require(
      variable.prior_mean.size() == size && (size == 0 || variable.value.size() == size),
      "a prior");
}

void transfer(Archive& archive, NoiseScale& noise) {
  archive(noise.scale, noise.least, noise.most, noise.samples);
  archive.require(noise.least > 0 && noise.least <= noise.most, "a noise");
}

void Factor::involve_node(size_t node) { add_once(node, nodes); }
void Factor::involve_variable(size_t variable) { add_once(variable, variables); }

FactorValues::FactorValues(const Factor& factor, const PoseGraph& graph) : factor_(factor) {
  for (size_t i = 0; i < factor.nodes.size(); ++i)
    poses[i] = graph.world_from_node[factor.nodes[i]];
  for (size_t i = 0; i < factor.variables.size(); ++i)
    variables[i] = graph.variables[factor.variables[i]].value;
}

Residual FactorValues::residual(std::span<const NoiseScale> noises) const {
  Residual found = factor_.residual(*this);
  for (int row = 0; row < std::ssize(factor_.noises); ++row)
    found[row] /= noises[factor_.noises[row]].scale;
  return found;
}

Eigen::MatrixXd FactorValues::jacobian(const Residual& at, std::span<const int> axes,
                                       std::span<const NoiseScale> noises) {
  Eigen::Index columns = std::ssize(axes) * std::ssize(factor_.nodes);
  for (size_t i = 0; i < factor_.variables.size(); ++i) columns += variables[i].size();
  Eigen::MatrixXd found(at.size(), columns);
  Eigen::Index column = 0;
  const auto differentiate = [&] {
    found.col(column++) = (residual(noises) - at) / kDifferenceStep;
  };
  for (Pose& pose : std::span(poses).first(factor_.nodes.size())) {
    const Pose before = pose;
    for (const int axis : axes) {
      nudge(pose, axis);
      differentiate();
      pose = before;
    }
  }
  for (Variable::Value& value : std::span(variables).first(factor_.variables.size())) {
    for (double& number : value) {
      const double before = number;
      number += kDifferenceStep;
      differentiate();
      number = before;
    }
  }
  return found;
}

Residual residual_of(const Factor& factor, const PoseGraph& graph) {
  return FactorValues(factor, graph).residual(graph.noises);
}

double switch_of(const Factor& factor, const PoseGraph& graph) {
  return factor.is_doubtful ? switch_for(residual_of(factor, graph).squaredNorm()).weight : 1;
}

Factor prior_factor(size_t variable, const PoseGraph& graph) {
  return {
      {}, {variable}, [variable, prior = graph.variables[variable]](const FactorValues& values) {
        return Residual(
            (values.variable(variable) - prior.prior_mean).cwiseQuotient(prior.prior_sigma));
      }};
}

Factors with_priors(const PoseGraph& graph) {
  Factors all = graph.factors;
  std::vector<bool> is_done(graph.variables.size(), false);
  for (const auto& factor : graph.factors) {
    for (const size_t each : factor->variables) {
      if (is_done[each] || graph.variables[each].prior_sigma.size() == 0) continue;
      is_done[each] = true;
      all.push_back(std::make_shared<const Factor>(prior_factor(each, graph)));
    }
  }
  return all;
}

}  // namespace cenote
