#pragma once

#include "cenote/graph/internal/graph_builder.hpp"
#include "cenote/graph/internal/range_factors.hpp"

namespace cenote {

/// Drift would turn every switch off at once, so a solve goes through these in turn.
enum class RangeLoss {
  far,       ///< a span pulls from many sigmas away, if ever more weakly
  near,      ///< the same from a few
  switched,  ///< its switch decides
};

/// The spans must outlive the problem.
void add_range_factors(GraphBuilder& builder, std::span<const RangeFactor> range_factors,
                       RangeLoss range_loss);

}  // namespace cenote
