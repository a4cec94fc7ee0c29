#include "cenote/filter/internal/submap.hpp"

#include "cenote/core/internal/thinning.hpp"
#include "cenote/octree/internal/storage.hpp"

namespace cenote {

MatchPoints Observation::for_matching(size_t count) const {
  const Eigen::Isometry3f transform = body_from_sensor.cast<float>();
  Points hits = strided(scan.hits, count);
  for (Point& hit : hits) hit = transform * hit;
  return {std::move(hits), body_from_sensor.translation()};
}

void Submap::add(Keyframe keyframe) {
  map_.insert_surface(keyframe.observation->scan.hits, keyframe.map_from_sensor());
  keyframes_.push_back(std::move(keyframe));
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
