#pragma once

#include "cenote/filter/internal/localization/scan_odometry.hpp"
#include "cenote/match/internal/overlap.hpp"

namespace cenote {

/// What a map says about some beams of each keyframe. One that goes through a wall into the unknown
/// is in conflict too.
Overlap overlap_of_keyframes(const Octree& map, std::span<const Keyframe> keyframes,
                             const Pose& map_from_track, size_t beams);

/// A place in the map where the recent keyframes may be.
struct Candidate {
  Pose map_from_track;
  Overlap overlap;
  bool is_constrained = false;
};

/// Finds recent keyframes in a map of any size, tile by tile.
class PlaceSearch {
 public:
  PlaceSearch(Octree map, Motion motion);

  /// Distinct places, best first, with the robot inside `region` and its heading within `yaw` (rad)
  /// of what `guess` gives it. `guess` is `map_from_track`.
  std::vector<Candidate> find(const ScanOdometry& odometry, const Pose& guess, const Box& region,
                              double yaw) const;
  const Box& bounds() const { return bounds_; }

 private:
  std::vector<Pose> peaks(const Points& points, const Pose& guess, const Box& region,
                          double yaw) const;

  Octree map_;
  Motion motion_;
  std::vector<Vector3> cells_;
  Box bounds_;
};

}  // namespace cenote
