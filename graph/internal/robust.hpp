#pragma once

#include "cenote/graph/internal/pose_graph.hpp"

namespace cenote {

/// Plain least squares to convergence, even from a poor start with very stiff constraints.
void optimize_fully(PoseGraph& graph);

/// Finds the false ones among the doubtful constraints, marks them rejected, and leaves the graph
/// at the least-squares solution of the rest. It needs most of them to be true.
void optimize_rejecting_outliers(PoseGraph& graph);

}  // namespace cenote
