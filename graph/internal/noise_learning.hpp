#pragma once

#include "cenote/graph/internal/pose_graph.hpp"

namespace cenote {

/// Solves a graph of factors, and sets its noise scales to what their residuals show. Each is the
/// residuals' sum of squares over their redundancy, which is variance component estimation
/// (Förstner, 1979).
void optimize_learning_noises(PoseGraph& graph);

/// Sets each noise scale from its median residual. That will do where constraints hold the nodes
/// far more firmly than any one factor.
void set_noises_from_medians(PoseGraph& graph);

}  // namespace cenote
