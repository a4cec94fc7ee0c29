#pragma once

#include <deque>

#include "cenote/filter/internal/sensors/submap.hpp"
#include "cenote/segslam/internal/submaps/placements.hpp"

namespace cenote {

/// Remembers where the live map has changed, as when a door opens or a trail clears. Maps are
/// traced from keyframes, which are too few to outvote what older ones saw. So the beams of every
/// scan that crossed a change are kept, and traced with them. If the change was only drift, a loop
/// closure moves those beams to where they do no harm.
class ChangeLog {
 public:
  struct Region {
    AnchoredPoint middle;
    Vector3 sizes = Vector3::Zero();  ///< m
    size_t last_scan = 0;             ///< at which it was found
  };

  /// Call it for each scan, once that is in `map`. The `latest` scans are in the track frame.
  void update(const Octree& map, const std::deque<Keyframe>& latest, const Placements& placements);

  /// A copy of the map from a second or two ago; null soon after the map has been redrawn.
  const Octree* earlier_map(const Placements& placements) const;
  /// The boxes (m) around the changes that were found from `first_scan` on.
  std::vector<Box> boxes(const Placements& placements, size_t first_scan) const;
  /// In the track frame, and in order.
  const std::vector<Keyframe>& kept_beams() const { return kept_beams_; }
  /// Adds those to keyframes that are in the world and in order.
  void add_kept_beams(std::vector<Keyframe>& keyframes, const Placements& placements) const;

  void archive(Archive& archive);

 private:
  void note(Box box, const Placements& placements);

  Octree earlier_ = blank_map();
  Octree next_earlier_ = blank_map();
  std::optional<size_t> revision_;  // of the placements that those two are in
  std::vector<Region> regions_;
  std::vector<Keyframe> kept_beams_;
};

}  // namespace cenote
