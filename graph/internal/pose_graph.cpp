#include "cenote/graph/internal/pose_graph.hpp"

#include <deque>

#include "cenote/graph/internal/pose_error.hpp"

namespace cenote {

size_t PoseGraph::add_node(const Pose& world_from_new) {
  world_from_node.push_back(world_from_new);
  return world_from_node.size() - 1;
}

size_t PoseGraph::add_variable(const Variable::Value& value) {
  variables.push_back({value});
  return variables.size() - 1;
}

size_t PoseGraph::add_variable(const Variable::Value& prior_mean,
                               const Variable::Value& prior_sigma) {
  variables.push_back({prior_mean, prior_mean, prior_sigma});
  return variables.size() - 1;
}

size_t PoseGraph::add_zero_variable(std::initializer_list<double> prior_sigma) {
  const auto size = std::ssize(prior_sigma);
  return add_variable(Variable::Value::Zero(size), Eigen::VectorXd::Map(prior_sigma.begin(), size));
}

size_t PoseGraph::add_noise(const NoiseScale& noise) {
  noises.push_back(noise);
  return noises.size() - 1;
}

double chi2_of(const PoseGraph& graph, const Constraint& constraint) {
  const Vector6 error = PoseError(graph, constraint).error();
  return error.dot(constraint.information * error);
}

double chi2_of(const PoseGraph& graph) {
  double sum = 0;
  for (const Constraint& constraint : graph.constraints) {
    if (constraint.trust != Constraint::Trust::rejected) sum += chi2_of(graph, constraint);
  }
  return sum;
}

void place_nodes(PoseGraph& graph, std::vector<bool> is_placed) {
  std::vector<std::vector<const Constraint*>> touching(is_placed.size());
  for (const Constraint& constraint : graph.constraints) {
    touching[constraint.from].push_back(&constraint);
    touching[constraint.to].push_back(&constraint);
  }
  std::deque<const Constraint*> open;
  const auto reach_out_from = [&](size_t node) {
    is_placed[node] = true;
    for (const Constraint* constraint : touching[node]) {
      constraint->trust == Constraint::Trust::full ? open.push_front(constraint)
                                                   : open.push_back(constraint);
    }
  };
  for (size_t node = 0; node < is_placed.size(); ++node) {
    if (is_placed[node]) reach_out_from(node);
  }
  std::vector<Pose>& poses = graph.world_from_node;
  for (size_t seed = 0; seed < is_placed.size(); ++seed) {
    while (!open.empty()) {
      const Constraint& next = *open.front();
      open.pop_front();
      if (!is_placed[next.to]) {
        poses[next.to] = poses[next.from] * next.from_from_to;
        reach_out_from(next.to);
      } else if (!is_placed[next.from]) {
        poses[next.from] = poses[next.to] * next.from_from_to.inverse();
        reach_out_from(next.from);
      }
    }
    if (!is_placed[seed]) reach_out_from(seed);
  }
}

}  // namespace cenote
