#pragma once

#include "cenote/segslam/internal/tracker.hpp"

namespace cenote {

/// Every keyframe, open ones too, where the pose graph puts it in the world.
std::vector<Keyframe> keyframes_in_world(const Tracker& tracker);

/// The map to navigate by, and the frame that goes with it. The robot must not jump about in this
/// map, so small corrections by the pose graph are held back until they add up.
class LiveMap {
 public:
  explicit LiveMap(double resolution) : map_(resolution) {}

  const Pose& world_from_track() const { return world_from_track_; }

  /// Scans that the filter has tracked, in the track frame.
  void add(const Keyframe& scan, bool is_keyframe);
  /// Takes up the graph's placements if the graph has moved the robot or its surroundings by
  /// enough.
  void follow(const Tracker& tracker);
  /// Nothing is traced until this asks for it.
  const Octree& map(const Tracker& tracker);

 private:
  bool is_out_of_date(const Tracker& tracker) const;

  Octree map_;
  Pose world_from_track_ = Pose::Identity();
  std::vector<Pose> segments_as_traced_;  // `world_from_track` of each
  std::vector<Keyframe> untraced_;        // in the world
  bool last_is_keyframe_ = true;
  bool must_retrace_ = false;

  size_t closed_count_ = 0;
};

}  // namespace cenote
