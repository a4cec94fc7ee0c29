#pragma once

#include "cenote/segslam/internal/belief.hpp"

namespace cenote {

/// What the planner is given of SLAM after one frame. It holds until the next update.
struct Snapshot {
  explicit Snapshot(Slam& slam)
      : world_from_body(slam.world_from_body()),
        world_from_track(slam.world_from_track()),
        map(slam.live_map()),
        belief(slam) {}

  Pose world_from_body;
  Pose world_from_track;
  Octree map;           ///< a copy, which costs nothing
  const Belief belief;  ///< the segments, their placements, and samples of them
};

}  // namespace cenote
