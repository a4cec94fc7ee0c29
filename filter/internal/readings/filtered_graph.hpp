#pragma once

#include "cenote/graph/internal/graph_filter.hpp"

namespace cenote {

/// A graph that a Kalman filter follows as it grows, so that it can be solved whole at any time.
struct FilteredGraph {
  PoseGraph graph;
  GraphFilter filter = {};
  bool keeps_factors = true;
  double log_likelihood = 0;

  void extend(Factor factor) {
    filter.extend(graph, factor);
    keep(std::move(factor));
  }
  /// The filter takes the `looser` of two factors, and the graph the other.
  void extend(const Factor& looser, Factor factor) {
    filter.extend(graph, looser);
    keep(std::move(factor));
  }
  void update(std::vector<Factor> factors) {
    log_likelihood += filter.update(graph, factors);
    for (Factor& factor : factors) keep(std::move(factor));
  }
  void keep(Factor factor) {
    if (keeps_factors) graph.add(std::move(factor));
  }
};

}  // namespace cenote
