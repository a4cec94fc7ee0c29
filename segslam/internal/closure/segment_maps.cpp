#include "cenote/segslam/internal/closure/segment_maps.hpp"

#include <tbb/parallel_invoke.h>

#include <utility>
#include "cenote/octree/internal/storage.hpp"
#include "cenote/segslam/internal/closure/config.hpp"

namespace cenote {

Octree map_of(std::span<const Keyframe> keyframes, double resolution, const Pose& map_from_track) {
  Octree map(resolution);
  insert_keyframes(map, keyframes, map_from_track);
  return map;
}

void insert_keyframes(Octree& map, std::span<const Keyframe> keyframes, const Pose& map_from_track,
                      const std::function<void(size_t)>& after_evidence) {
  Octree surfaces(map.resolution());
  OctreeStorage::of(surfaces).surface = std::exchange(OctreeStorage::of(map).surface, {});
  tbb::parallel_invoke(
      [&] {
        for (size_t done = 0; const Keyframe& each : keyframes) {
          map.insert(*each.observation->scan.read(), map_from_track * each.map_from_sensor());
          if (after_evidence) after_evidence(++done);
        }
      },
      [&] {
        for (const Keyframe& each : keyframes)
          surfaces.insert_surface(each.observation->scan.read()->hits,
                                  map_from_track * each.map_from_sensor());
      });
  OctreeStorage::of(map).surface = OctreeStorage::of(surfaces).surface;
}

Octree SegmentMaps::of(const SegmentedMap& map, size_t segment) {
  const std::scoped_lock lock(mutex_);
  const auto& entries = map.entries();
  const bool has_next = segment + 1 < entries.size() && entries[segment + 1].follows_last;
  if (const auto found = std::ranges::find(recent_, segment, &Kept::segment);
      found != recent_.end()) {
    recent_.splice(recent_.begin(), recent_, found);
  } else {
    if (recent_.size() >= kLoopCloser.maps_kept) recent_.pop_back();
    recent_.push_front({segment, has_next});
  }
  Kept& kept = recent_.front();
  if (kept.map) return *kept.map;

  std::vector<Keyframe> keyframes = entries[segment].segment.keyframes;
  if (entries[segment].follows_last) {
    std::ranges::copy(
        last_views(entries[segment - 1].segment.keyframes, kLoopCloser.borrowed_views),
        std::back_inserter(keyframes));
  }
  if (has_next && kept.borrows_from_next) {
    std::ranges::copy(
        first_views(entries[segment + 1].segment.keyframes, kLoopCloser.borrowed_views),
        std::back_inserter(keyframes));
  }
  return kept.map.emplace(map_of(keyframes, resolution_));
}

}  // namespace cenote
