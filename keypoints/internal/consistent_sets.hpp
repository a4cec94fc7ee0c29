#pragma once

#include "cenote/core/internal/rigid_fit.hpp"

namespace cenote {

struct ConsistentSet {
  Pose target_from_source;
  size_t size = 0;  ///< pairs that it brings within the tolerance
};

/// The ways in which three or more of the pairs, nearly all of which may be wrong, fit one rigid
/// motion to within `tolerance` (m). The largest come first.
std::vector<ConsistentSet> consistent_sets(std::span<const PointPair> pairs, double tolerance,
                                           bool stays_level);

}  // namespace cenote
