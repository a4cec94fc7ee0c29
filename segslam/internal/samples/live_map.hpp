#pragma once

#include <deque>

#include "cenote/segslam/internal/changes/change_log.hpp"
#include "cenote/segslam/internal/samples/gap_filler.hpp"
#include "cenote/segslam/internal/tracking/tracker.hpp"

namespace cenote {

/// A scan of the track frame, in the world.
Keyframe placed_by(const Placements& placements, const Keyframe& scan);
/// Every keyframe, open ones too, where `placements` puts it in the world.
std::vector<Keyframe> keyframes_in_world(const Tracker& tracker, const Placements& placements);

/// The map to navigate by, and the frame that goes with it. The robot must not jump about in this
/// map, so small corrections by the pose graph are held back until they add up. Nor may it wait, so
/// only the keyframes near it are then traced afresh, and the rest of the old map is shifted. The
/// far keyframes follow, a little with each scan and nearest first.
class LiveMap {
 public:
  explicit LiveMap(double resolution) : shown_{Octree(resolution), {}, {}} {}

  const Placements& placements() const { return shown_.placements; }
  const Pose& world_from_track() const { return placements().stretches.back().world_from_track; }

  /// Takes in a scan that the filter has tracked, in the track frame.
  void add(const Keyframe& scan, const Tracker& tracker);
  /// Takes up the graph's corrections now, if they are worth it.
  void catch_up(const Tracker& tracker);
  /// The map. Nothing is traced unless this asks for it.
  const Octree& map(const Tracker& tracker);
  /// The last few scans, keyframes or not, oldest first and in the track frame.
  const std::deque<Keyframe>& latest() const { return latest_; }
  /// Looks for what has changed. Call it after each scan, or never.
  void note_changes(const Tracker& tracker) {
    changes_.update(map(tracker), latest_, placements());
  }
  const ChangeLog& changes() const { return changes_; }
  /// From now on the map holds sub-voxel surfaces too.
  void keep_surfaces() { keeps_surfaces_ = true; }

  void archive(Archive& archive);

 private:
  struct TracedMap {
    Octree map = blank_map();
    Placements placements;
    std::deque<Keyframe> untraced;   // in the world
    std::vector<Keyframe> far = {};  // likewise; a copy of the old map stands in for them
  };

  bool is_out_of_date(const Tracker& tracker) const;
  void take_up_unwatched(const Tracker& tracker);
  TracedMap untraced_map(const Tracker& tracker, const Placements& placements) const;
  MapMotion motion_to(const Placements& after, const Tracker& tracker) const;
  TracedMap corrected_map(const Tracker& tracker) const;
  bool fill_gaps(const Tracker& tracker);
  void trace(TracedMap& traced, size_t most_beams) const;
  void trace_far(const Vector3& robot);
  size_t insert(const Keyframe& keyframe, Octree& map) const;

  TracedMap shown_;
  std::optional<TracedMap> next_;
  std::optional<GapFiller> filler_;  // once `next_` has caught up
  std::deque<Keyframe> latest_;      // in the track frame
  bool is_watched_ = false;          // if not, `shown_` holds placements only
  bool keeps_surfaces_ = false;
  size_t closed_count_ = 0;
  ChangeLog changes_;
};

}  // namespace cenote
