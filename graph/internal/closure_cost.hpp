#pragma once

#include <span>

#include "cenote/graph/internal/pose_graph.hpp"

namespace cenote {

/// For a graph at its least-squares solution: by how much each chosen constraint raises the total
/// chi-square, or would if it is now rejected. Unlike its own error, this also exposes a false
/// closure that the graph has bent to fit, and clears a true one across a long stretch of drift.
std::vector<double> closure_costs(const PoseGraph& graph, std::span<const size_t> chosen);

}  // namespace cenote
