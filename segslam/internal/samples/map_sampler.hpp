#pragma once

#include <set>

#include "cenote/segslam/internal/tracking/tracker.hpp"
#include "cenote/segslam/map_sample.hpp"

namespace cenote {

/// Draws maps from the belief: a particle, then a version of each segment along the chain from it.
/// N particles and S segments hold N^S such maps.
class MapSampler {
 public:
  explicit MapSampler(const SlamConfig& config) : config_(config) {}

  /// Each sample has the open segment and the `depth` that are surest from it, and has the robot
  /// where `world_from_track` puts the filter's estimate.
  std::vector<MapSample> draw(Tracker& tracker, const Pose& world_from_track, size_t count,
                              size_t depth);

  /// The keyframes of every closed segment, in the world, as one complete sample places them.
  std::vector<Keyframe> complete_sample(const Tracker& tracker, size_t sample) const;

  void archive(Archive& archive);

 private:
  size_t segments_seen_ = 0;
  SlamConfig config_;
  std::set<size_t> traced_;  // segments whose versions hold evidence
};

}  // namespace cenote
