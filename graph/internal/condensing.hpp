#pragma once

#include <span>

#include "cenote/graph/internal/pose_graph.hpp"

namespace cenote {

/// Sums up a solved graph as a tree over some of its nodes. Each of `kept` hangs from the earlier
/// one that it is surest of, with their marginal covariance; the first in each connected part hangs
/// from none. A tree has one way between any two nodes, so no measurement counts twice along it.
std::vector<Constraint> condensed(const PoseGraph& graph, std::span<const size_t> kept);

}  // namespace cenote
