#pragma once

#include "cenote/segslam/internal/backend/segmented_map.hpp"

namespace cenote {

/// A closed segment's pose from the robot, along the most certain chain of links between them.
struct ChainEntry {
  size_t segment = 0;
  std::optional<size_t> parent;  ///< the next segment towards the robot
  Pose then_from_now;            ///< its track frame from the open segment's, by the pose graph
  double shift_sigma = 0;        ///< m; of the robot's position in it
  double turn_sigma = 0;         ///< rad
  bool is_guess = false;         ///< the chain spans a loss of tracking
  Vector3 junction = Vector3::Zero();  ///< where it meets its parent, in the world
};

/// Every closed segment, surest first, so that each comes after its parent. `track_position` is the
/// robot's.
std::vector<ChainEntry> chain_from(const SegmentedMap& map, const Segment& open,
                                   const Vector3& track_position);

/// The items that are wanted, and those that they hang from.
std::vector<ChainEntry> pruned(std::vector<ChainEntry> chain,
                               const std::function<bool(size_t segment)>& is_wanted);

}  // namespace cenote
