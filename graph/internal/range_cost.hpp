#pragma once

#include "cenote/graph/internal/graph_builder.hpp"
#include "cenote/graph/internal/range_factors.hpp"

namespace cenote {

/// The loss on ranges. Drift would turn every switch off at once, so a solve uses these in turn.
enum class RangeLoss {
  far,       ///< a range pulls from many sigmas away, if ever more weakly
  near,      ///< the same from a few
  switched,  ///< its switch decides
};

/// The factors must outlive the builder.
void add_range_factors(GraphBuilder& builder, std::span<const RangeFactor> range_factors,
                       RangeLoss range_loss);

}  // namespace cenote
