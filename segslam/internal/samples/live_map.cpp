#include "cenote/segslam/internal/samples/live_map.hpp"

#include <tbb/global_control.h>
#include <utility>
#include "cenote/segslam/internal/samples/config.hpp"

namespace cenote {

Keyframe placed_by(const Placements& placements, const Keyframe& scan) {
  return {scan.observation,
          placements.world_from_track(scan.observation->index) * scan.map_from_body};
}

std::vector<Keyframe> keyframes_in_world(const Tracker& tracker, const Placements& placements) {
  std::vector<Keyframe> keyframes;
  const auto add = [&](const Segment& segment) {
    for (const Keyframe& keyframe : segment.keyframes)
      keyframes.push_back(placed_by(placements, keyframe));
  };
  for (const SegmentedMap::Entry& entry : tracker.map().entries()) add(entry.segment);
  add(tracker.open_segment());
  return keyframes;
}

void LiveMap::add(const Keyframe& scan, const Tracker& tracker) {
  finish_tracing();
  if (latest_.size() == kLiveMap.latest_kept) latest_.pop_front();
  latest_.push_back(scan);
  shown_.placements.newest_scan = scan.observation->index;
  const bool has_cut = closed_count_ != tracker.map().closed_count();
  closed_count_ = tracker.map().closed_count();

  // If nobody asks for a long while, tracing afresh later keeps no scans alive meanwhile.
  if (!is_watched_ || shown_.untraced.size() >= kLiveMap.most_untraced) {
    if (is_watched_ || has_cut) take_up_unwatched(tracker);
    return;
  }
  shown_.untraced.push_back(placed_by(shown_.placements, scan));
  if (next_) {
    next_->untraced.push_back(placed_by(next_->placements, scan));
  } else if (has_cut && is_out_of_date(tracker)) {
    next_ = untraced_map(tracker, tracker.map().placements());
  } else {
    return;
  }
  if (!trace_next() || !fill_gaps(tracker)) return;
  next_->placements.newest_scan = shown_.placements.newest_scan;
  next_->placements.revision = shown_.placements.revision + 1;
  shown_ = *std::exchange(next_, std::nullopt);
}

// Returns whether the corrected map has caught up. While it is far behind, its share is traced on
// another core as the robot plans.
bool LiveMap::trace_next() {
  const auto trace_share = [this] { trace(*next_, kLiveMap.beams_for_a_scan); };
  if (next_->untraced.size() < kLiveMap.far_behind) {
    trace_share();
    return next_->untraced.empty();
  }
  const bool has_spare_thread =
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism) > 1;
  tracing_ = std::async(has_spare_thread ? std::launch::async : std::launch::deferred, trace_share);
  return false;
}

void LiveMap::finish_tracing() {
  if (tracing_.valid()) tracing_.get();
}

// Returns whether all gaps have been filled.
bool LiveMap::fill_gaps(const Tracker& tracker) {
  if (!filler_) {
    std::vector<AnchoredPoint> places;
    for (const Keyframe& keyframe : keyframes_in_world(tracker, placements()))
      places.push_back(
          placements().anchored(keyframe.map_from_body.translation(), keyframe.observation->index));
    filler_.emplace(shown_.map, placements(), next_->placements, places);
  }
  filler_->fill(next_->map, kLiveMap.blocks_for_a_scan);
  if (!filler_->is_done()) return false;
  filler_.reset();
  return true;
}

void LiveMap::keep_surfaces() {
  finish_tracing();
  keeps_surfaces_ = true;
}

void LiveMap::catch_up(const Tracker& tracker) {
  if (is_out_of_date(tracker)) take_up_unwatched(tracker);
}

void LiveMap::take_up_unwatched(const Tracker& tracker) {
  finish_tracing();
  is_watched_ = false;
  next_.reset();
  filler_.reset();
  shown_.untraced.clear();
  if (!is_out_of_date(tracker)) return;
  shown_.placements.stretches = tracker.map().placements().stretches;
  ++shown_.placements.revision;
}

bool LiveMap::is_out_of_date(const Tracker& tracker) const {
  const SegmentedMap& map = tracker.map();
  const double voxel = shown_.map.resolution();
  const Vector3 robot = tracker.track_from_body().translation();
  const Vector3 by_graph = map.world_from_open_track() * robot;
  if ((by_graph - world_from_track() * robot).norm() > kLiveMap.most_global_voxels * voxel)
    return true;

  const Pose shown_from_graph = world_from_track() * map.world_from_open_track().inverse();
  for (size_t segment = 0; segment < map.entries().size(); ++segment) {
    const std::vector<Keyframe>& keyframes = map.entries()[segment].segment.keyframes;
    for (size_t i = 0; i < keyframes.size(); ++i) {
      const Vector3 solved = map.world_from_keyframe(segment, i).translation();
      if ((solved - by_graph).norm() > kLiveMap.near_voxels * voxel) continue;
      const Vector3 shown = placed_by(placements(), keyframes[i]).map_from_body.translation();
      if ((shown_from_graph * solved - shown).norm() > kLiveMap.most_local_voxels * voxel)
        return true;
    }
  }
  return false;
}

// The scans between the latest keyframes keep the space around the robot known.
LiveMap::TracedMap LiveMap::untraced_map(const Tracker& tracker,
                                         const Placements& placements) const {
  std::vector<Keyframe> scans = keyframes_in_world(tracker, placements);
  const auto index_of = [](const Keyframe& scan) { return scan.observation->index; };
  const auto keyframes = static_cast<ptrdiff_t>(scans.size());
  for (const Keyframe& scan : latest_) {
    if (!std::ranges::binary_search(scans.begin(), scans.begin() + keyframes, index_of(scan), {},
                                    index_of))
      scans.push_back(placed_by(placements, scan));
  }
  return {Octree(shown_.map.resolution()), placements, {scans.begin(), scans.end()}};
}

void LiveMap::trace(TracedMap& traced, size_t most_beams) const {
  // At least two scans, so that the corrected map gains on the scans that keep coming.
  for (size_t beams = 0, scans = 0; !traced.untraced.empty() && (beams < most_beams || scans < 2);
       ++scans) {
    const Keyframe& next = traced.untraced.front();
    const auto scan = next.observation->scan.read();
    traced.map.insert(*scan, next.map_from_sensor());
    if (keeps_surfaces_) traced.map.insert_surface(scan->hits, next.map_from_sensor());
    beams += scan->hits.size() + scan->no_returns.size();
    traced.untraced.pop_front();
  }
}

const Octree& LiveMap::map(const Tracker& tracker) {
  if (!std::exchange(is_watched_, true)) shown_ = untraced_map(tracker, shown_.placements);
  trace(shown_, std::numeric_limits<size_t>::max());
  return shown_.map;
}

}  // namespace cenote
