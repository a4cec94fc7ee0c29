#include "cenote/segslam/internal/live_map.hpp"

#include <utility>

namespace cenote {

std::vector<Keyframe> keyframes_in_world(const Tracker& tracker) {
  const SegmentedMap& map = tracker.map();
  std::vector<Keyframe> keyframes;
  for (size_t segment = 0; segment < map.entries().size(); ++segment) {
    const std::vector<Keyframe>& own = map.entries()[segment].segment.keyframes;
    for (size_t i = 0; i < own.size(); ++i)
      keyframes.push_back({own[i].observation, map.world_from_keyframe(segment, i)});
  }
  for (const Keyframe& keyframe : tracker.open_segment().keyframes) {
    keyframes.push_back(
        {keyframe.observation, map.world_from_open_track() * keyframe.map_from_body});
  }
  return keyframes;
}

void LiveMap::add(const Keyframe& scan, bool is_keyframe) {
  // If nobody asks for a long while, tracing afresh later keeps no scans alive meanwhile.
  constexpr size_t kMostUntraced = 100;
  if (!last_is_keyframe_ && !untraced_.empty()) untraced_.pop_back();
  if (untraced_.size() >= kMostUntraced) {
    must_retrace_ = true;
    untraced_.clear();
  }
  untraced_.push_back({scan.observation, world_from_track_ * scan.map_from_body});
  last_is_keyframe_ = is_keyframe;
}

bool LiveMap::is_out_of_date(const Tracker& tracker) const {
  constexpr double kNearVoxels = 60;
  constexpr double kMostLocalVoxels = 1;  // between the robot and the walls around it
  constexpr double kMostGlobalVoxels = 3;
  const SegmentedMap& map = tracker.map();
  const double voxel = map_.resolution();
  const Vector3 robot = tracker.track_from_body().translation();
  const Vector3 by_graph = map.world_from_open_track() * robot;
  if ((by_graph - world_from_track_ * robot).norm() > kMostGlobalVoxels * voxel) return true;

  const Pose traced_from_graph = world_from_track_ * map.world_from_open_track().inverse();
  for (size_t segment = 0; segment < map.entries().size(); ++segment) {
    const Pose placement = map.world_from_track(segment);
    for (const Keyframe& keyframe : map.entries()[segment].segment.keyframes) {
      const Vector3 position = keyframe.map_from_body.translation();
      if ((placement * position - by_graph).norm() > kNearVoxels * voxel) continue;
      const Vector3 error =
          traced_from_graph * (placement * position) - segments_as_traced_[segment] * position;
      if (error.norm() > kMostLocalVoxels * voxel) return true;
    }
  }
  return false;
}

void LiveMap::follow(const Tracker& tracker) {
  const SegmentedMap& map = tracker.map();
  if (std::exchange(closed_count_, map.closed_count()) == map.closed_count()) return;
  segments_as_traced_.resize(map.entries().size(), world_from_track_);
  if (!is_out_of_date(tracker)) return;
  world_from_track_ = map.world_from_open_track();
  for (size_t i = 0; i < segments_as_traced_.size(); ++i)
    segments_as_traced_[i] = map.world_from_track(i);
  untraced_.clear();
  must_retrace_ = true;
}

const Octree& LiveMap::map(const Tracker& tracker) {
  if (std::exchange(must_retrace_, false)) {
    map_ = Octree(map_.resolution());
    std::vector<Keyframe> all = keyframes_in_world(tracker);
    if (!last_is_keyframe_ && !untraced_.empty()) all.push_back(untraced_.back());
    untraced_ = std::move(all);
  }
  for (const Keyframe& scan : std::exchange(untraced_, {}))
    map_.insert(scan.observation->scan, scan.map_from_sensor());
  return map_;
}

}  // namespace cenote
