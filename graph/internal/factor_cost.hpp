#pragma once

#include "cenote/graph/internal/graph_builder.hpp"

namespace cenote {

/// Adds the graph's factors, and the priors of their variables. It must outlive the builder.
void add_factors(GraphBuilder& builder, PoseGraph& graph, FactorLoss loss);
void add_range_factors(GraphBuilder& builder, std::span<const RangeFactor> range_factors,
                       FactorLoss loss);

}  // namespace cenote
