#include "cenote/filter/internal/sensors/submap.hpp"

#include "cenote/core/internal/thinning.hpp"
#include "cenote/octree/internal/storage.hpp"
#include "cenote/octree/internal/surface_stamp.hpp"

namespace cenote {

MatchPoints Observation::for_matching(size_t count) const {
  const Eigen::Isometry3f transform = body_from_sensor.cast<float>();
  Points hits = strided(scan.hits, count);
  for (Point& hit : hits) hit = transform * hit;
  return {std::move(hits), body_from_sensor.translation()};
}

void Submap::add(Keyframe keyframe) {
  const std::span<const Point> hits = keyframe.observation->scan.hits;
  add(std::move(keyframe), hits);
}

void Submap::add(Keyframe keyframe, std::span<const Point> hits) {
  map_.insert_surface(hits, keyframe.map_from_sensor());
  keyframes_.push_back(std::move(keyframe));
}

void Submap::add(Keyframe keyframe, const SurfaceStamp& stamp) {
  stamp.add_to(map_, keyframe.map_from_sensor());
  keyframes_.push_back(std::move(keyframe));
}

void Submap::add_as_in(Keyframe keyframe, const Octree& drawn) {
  OctreeStorage::of(map_).surface = OctreeStorage::of(drawn).surface;
  keyframes_.push_back(std::move(keyframe));
}

void Submap::forget_keyframes() {
  keyframes_.clear();
  forget_evidence();
}

const Octree& Submap::evidence(double range) {
  for (; traced_ < keyframes_.size(); ++traced_) {
    const Keyframe& keyframe = keyframes_[traced_];
    map_.insert(keyframe.observation->scan, keyframe.map_from_sensor(), range);
  }
  return map_;
}

void Submap::forget_surfaces() { OctreeStorage::of(map_).surface = {}; }

void Submap::forget_evidence() {
  OctreeStorage::of(map_).evidence = {};
  traced_ = 0;
}

}  // namespace cenote
