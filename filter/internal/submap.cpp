#include "cenote/filter/internal/submap.hpp"

#include "cenote/octree/internal/storage.hpp"

namespace cenote {

Points Observation::hits_in_body() const {
  const Eigen::Isometry3f transform = body_from_sensor.cast<float>();
  Points hits = scan.hits;
  for (Point& hit : hits) hit = transform * hit;
  return hits;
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
