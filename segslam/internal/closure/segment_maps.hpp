#pragma once

#include <functional>
#include <list>
#include <mutex>

#include "cenote/segslam/internal/backend/segmented_map.hpp"

namespace cenote {

/// Evidence and surfaces of some keyframes, in the frame `map_from_track` leads to.
Octree map_of(std::span<const Keyframe> keyframes, double resolution,
              const Pose& map_from_track = Pose::Identity());

/// Adds them to a map that has some already.
/// `after_evidence` is told each time that the evidence holds one more keyframe.
void insert_keyframes(Octree& map, std::span<const Keyframe> keyframes,
                      const Pose& map_from_track = Pose::Identity(),
                      const std::function<void(size_t)>& after_evidence = {});

/// Maps of closed segments to match against, built on demand. Only the last few are kept.
class SegmentMaps {
 public:
  explicit SegmentMaps(double resolution) : resolution_(resolution) {}

  /// In the segment's track frame. It takes in the nearest keyframes of its neighbours in time, so
  /// that its ends are as well mapped as its middle.
  Octree of(const SegmentedMap& map, size_t segment);

  void archive(Archive& archive);

 private:
  struct Kept {
    size_t segment = 0;
    bool borrows_from_next = false;  // which may not have been there when it was first drawn
    std::optional<Octree> map = std::nullopt;
  };

  double resolution_;
  std::list<Kept> recent_;
  std::mutex mutex_;  // The planner may ask while loops are looked for in the background.
};

}  // namespace cenote
