#pragma once

#include <set>

#include "cenote/segslam/internal/tracking/tracker.hpp"
#include "cenote/segslam/map_sample.hpp"

namespace cenote {

/// Draws maps from the belief: a version of each segment along the chain from the robot, placed by
/// a draw of the drift between them.
class MapSampler {
 public:
  explicit MapSampler(const SlamConfig& config) : config_(config) {}

  /// Each sample has the open segment and the `depth` that are surest from it, and has the robot
  /// where `placements` puts it.
  std::vector<MapSample> draw(Tracker& tracker, const Placements& placements, size_t count,
                              size_t depth);
  /// The same, of the segments that reach the `places`. None if every sample is within half a
  /// voxel of the best map there, since nothing need be traced then.
  std::vector<MapSample> draw_around(Tracker& tracker, const Placements& placements, size_t count,
                                     std::span<const Vector3> places);

  /// The keyframes of every closed segment, in the world, as one complete sample places them.
  std::vector<Keyframe> complete_sample(const Tracker& tracker, size_t sample) const;

  void archive(Archive& archive);

 private:
  struct DrawnSegment;

  std::vector<DrawnSegment> drawn(Tracker& tracker, const Placements& placements, size_t count,
                                  std::span<const ChainEntry> chain,
                                  std::span<const Vector3> places) const;
  std::vector<MapSample> traced(Tracker& tracker, std::span<const DrawnSegment> segments);

  SlamConfig config_;
  std::set<size_t> traced_;  // segments whose versions hold evidence
};

}  // namespace cenote
