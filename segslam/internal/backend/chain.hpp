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

/// The version of a segment that one sample uses. Samples differ from each other and never change.
size_t version_in_sample(const SegmentedMap& map, size_t segment, uint64_t seed, size_t sample);

/// For each item of the chain, `then_from_now` in one sample. Each segment's version ends a little
/// off its best estimate, and everything beyond it in the chain moves with that.
std::vector<Pose> placements_in_sample(const SegmentedMap& map, std::span<const ChainEntry> chain,
                                       uint64_t seed, size_t sample);

/// How one sample moves the robot in the world. `chain` is a single line from the robot to the
/// first segment. Each version errs only over the part of its segment that this line runs along.
Pose drift_in_sample(const SegmentedMap& map, std::span<const ChainEntry> chain, uint64_t seed,
                     size_t sample);

}  // namespace cenote
