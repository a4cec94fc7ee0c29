#include "cenote/segslam/internal/samples/live_map.hpp"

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
  if (latest_.size() == kLiveMap.latest_kept) latest_.pop_front();
  latest_.push_back(scan);
  shown_.placements.newest_scan = scan.observation->index;
  const bool has_cut = closed_count_ != tracker.map().closed_count() && !tracker.is_solving();
  if (has_cut) closed_count_ = tracker.map().closed_count();

  // If nobody asks for a long while, tracing afresh later keeps no scans alive meanwhile.
  if (!is_watched_ || shown_.untraced.size() >= kLiveMap.most_untraced) {
    if (is_watched_ || has_cut) take_up_unwatched(tracker);
    return;
  }
  shown_.untraced.push_back(placed_by(shown_.placements, scan));
  if (next_) {
    next_->untraced.push_back(placed_by(next_->placements, scan));
  } else if (has_cut && is_out_of_date(tracker)) {
    next_ = corrected_map(tracker);
  } else {
    return trace_far(shown_.untraced.back().map_from_body.translation());
  }
  trace(*next_, kLiveMap.beams_for_a_scan);
  if (!next_->untraced.empty() || !fill_gaps(tracker)) return;
  next_->placements.newest_scan = shown_.placements.newest_scan;
  next_->placements.revision = shown_.placements.revision + 1;
  shown_ = *std::exchange(next_, std::nullopt);
}

MapMotion LiveMap::motion_to(const Placements& after, const Tracker& tracker) const {
  std::vector<AnchoredPoint> places;
  for (const Keyframe& keyframe : keyframes_in_world(tracker, placements()))
    places.push_back(
        placements().anchored(keyframe.map_from_body.translation(), keyframe.observation->index));
  return {placements(), after, places};
}

// Where two visits have moved apart, the old map cannot stand in, however far away that is.
LiveMap::TracedMap LiveMap::corrected_map(const Tracker& tracker) const {
  TracedMap next = untraced_map(tracker, tracker.map().placements());
  const MapMotion motion = motion_to(next.placements, tracker);
  const double voxel = next.map.resolution();
  const Vector3 robot = placed_by(next.placements, latest_.back()).map_from_body.translation();
  for (Keyframe& keyframe : std::exchange(next.untraced, {})) {
    const size_t scan = keyframe.observation->index;
    const Vector3 place = keyframe.map_from_body.translation();
    const Vector3 before = placements().position_of(next.placements.anchored(place, scan));
    if ((place - robot).norm() > kLiveMap.traced_voxels * voxel && motion.shift_at(before, voxel)) {
      next.far.push_back(std::move(keyframe));
    } else {
      next.untraced.push_back(std::move(keyframe));
    }
  }
  return next;
}

// Returns whether all gaps have been filled.
bool LiveMap::fill_gaps(const Tracker& tracker) {
  if (!filler_) filler_.emplace(shown_.map, motion_to(next_->placements, tracker));
  filler_->fill(next_->map, kLiveMap.blocks_for_a_scan);
  if (!filler_->is_done()) return false;
  filler_.reset();
  return true;
}

void LiveMap::catch_up(const Tracker& tracker) {
  if (is_out_of_date(tracker)) take_up_unwatched(tracker);
}

void LiveMap::take_up_unwatched(const Tracker& tracker) {
  is_watched_ = false;
  next_.reset();
  filler_.reset();
  shown_.untraced.clear();
  shown_.far.clear();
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
  changes_.add_kept_beams(scans, placements);
  return {Octree(shown_.map.resolution()), placements, {scans.begin(), scans.end()}};
}

// Returns the number of beams.
size_t LiveMap::insert(const Keyframe& keyframe, Octree& map) const {
  const auto scan = keyframe.observation->scan.read();
  map.insert(*scan, keyframe.map_from_sensor());
  if (keeps_surfaces_) map.insert_surface(scan->hits, keyframe.map_from_sensor());
  return scan->hits.size() + scan->no_returns.size();
}

void LiveMap::trace(TracedMap& traced, size_t most_beams) const {
  // At least two scans, so that the corrected map gains on the scans that keep coming.
  for (size_t beams = 0, scans = 0; !traced.untraced.empty() && (beams < most_beams || scans < 2);
       ++scans) {
    beams += insert(traced.untraced.front(), traced.map);
    traced.untraced.pop_front();
  }
}

// Those that the robot is closing in on, and now and then the nearest of the rest.
void LiveMap::trace_far(const Vector3& robot) {
  const auto distance = [&](const Keyframe& each) {
    return (each.map_from_body.translation() - robot).norm();
  };
  for (size_t beams = 0; !shown_.far.empty() && beams < kLiveMap.beams_for_a_scan;) {
    const auto nearest = std::ranges::min_element(shown_.far, {}, distance);
    const bool is_near = distance(*nearest) < kLiveMap.traced_voxels * shown_.map.resolution();
    if (!is_near && placements().newest_scan % kLiveMap.scans_for_a_far_one != 0) return;
    beams += insert(*nearest, shown_.map);
    std::iter_swap(nearest, shown_.far.end() - 1);
    shown_.far.pop_back();
    if (!is_near) return;
  }
}

const Octree& LiveMap::map(const Tracker& tracker) {
  if (!std::exchange(is_watched_, true)) shown_ = untraced_map(tracker, shown_.placements);
  trace(shown_, std::numeric_limits<size_t>::max());
  return shown_.map;
}

}  // namespace cenote
