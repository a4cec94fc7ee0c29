#pragma once

#include "cenote/segslam/internal/backend/chain.hpp"

namespace cenote {

// Each keyframe's drift adds up along a chain of segments. The particles that survive spread far
// less than that, so samples and covariances are worked out from the drift itself.

/// How one sample moves each keyframe from its best estimate, in the open segment's track frame.
/// The newest keyframe stays where it is.
struct SampledDrift {
  std::vector<Pose> open;
  std::vector<std::vector<Pose>> closed;  ///< for each item of the chain
};

/// A sample bends a segment in the same way for as long as the run lasts.
SampledDrift drift_in_sample(const SegmentedMap& map, const Segment& open,
                             std::span<const ChainEntry> chain, uint64_t seed, size_t sample);

/// The covariance of the robot's pose, given the place where the chain's last segment starts. The
/// chain must be a single line. It is along the axes of the open segment's track frame.
Matrix6 drift_along(const SegmentedMap& map, const Segment& open, std::span<const ChainEntry> chain,
                    const Vector3& track_position);

}  // namespace cenote
