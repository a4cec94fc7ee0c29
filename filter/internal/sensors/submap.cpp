#include "cenote/filter/internal/sensors/submap.hpp"

#include <tbb/parallel_invoke.h>

#include "cenote/core/internal/thinning.hpp"
#include "cenote/filter/internal/sensors/config.hpp"
#include "cenote/octree/internal/storage.hpp"
#include "cenote/octree/internal/surface_stamp.hpp"

namespace cenote {
namespace {

template <typename Iterator>
size_t count_for(double views, Iterator next, Iterator end) {
  size_t count = 0;
  for (; next != end && views > 0; ++next, ++count) views -= next->observation->share_of_view;
  return count;
}

}  // namespace

// A scan that is all but empty says nothing of what kind the sensor is.
double share_of_view_of(const Scan& scan) {
  double hits = 0;
  for (const Point& hit : scan.hits) {
    if (is_measurement(hit) && ++hits >= kSparseScans.hits_in_a_view) break;
  }
  return hits < kSparseScans.fewest_hits
             ? 1
             : std::max(hits / kSparseScans.hits_in_a_view, kSparseScans.least_share);
}

double views_in(std::span<const Keyframe> keyframes) {
  double views = 0;
  for (const Keyframe& each : keyframes) views += each.observation->share_of_view;
  return views;
}

std::span<const Keyframe> first_views(std::span<const Keyframe> keyframes, double views) {
  return keyframes.first(count_for(views, keyframes.begin(), keyframes.end()));
}

std::span<const Keyframe> last_views(std::span<const Keyframe> keyframes, double views) {
  return keyframes.last(count_for(views, keyframes.rbegin(), keyframes.rend()));
}

// The two halves are the same on any number of threads, and so are the rounding errors.
Octree surfaces_of(std::span<const Keyframe> keyframes, double resolution) {
  const auto insert = [](Octree& map, std::span<const Keyframe> half) {
    for (const Keyframe& each : half)
      map.insert_surface(each.observation->scan.read()->hits, each.map_from_sensor());
  };
  Octree first(resolution);
  Octree second(resolution);
  const size_t middle = keyframes.size() / 2;
  tbb::parallel_invoke([&] { insert(first, keyframes.first(middle)); },
                       [&] { insert(second, keyframes.subspan(middle)); });
  SurfaceTree& sum = OctreeStorage::of(first).surface;
  OctreeStorage::of(second).surface.for_each_leaf([&](Handle leaf, const Block& block, int) {
    add_patch(sum.slot(block), patch_of(leaf), Point::Zero());
  });
  return first;
}

MatchPoints Observation::for_matching(size_t count) const {
  const Eigen::Isometry3f transform = body_from_sensor.cast<float>();
  Points hits = strided(scan.read()->hits, count);
  for (Point& hit : hits) hit = transform * hit;
  return {std::move(hits), body_from_sensor.translation()};
}

void Submap::add(Keyframe keyframe) {
  const auto scan = keyframe.observation->scan.read();
  add(std::move(keyframe), scan->hits);
}

void Submap::add(Keyframe keyframe, std::span<const Point> hits) {
  map_.insert_surface(hits, keyframe.map_from_sensor());
  keyframes_.push_back(std::move(keyframe));
}

void Submap::add(Keyframe keyframe, const SurfaceStamp& stamp) {
  stamp.add_to(map_, keyframe.map_from_sensor());
  keyframes_.push_back(std::move(keyframe));
}

void Submap::forget_keyframes() {
  keyframes_.clear();
  forget_evidence();
}

const Octree& Submap::evidence(double range) {
  for (; traced_ < keyframes_.size(); ++traced_) {
    const Keyframe& keyframe = keyframes_[traced_];
    map_.insert(*keyframe.observation->scan.read(), keyframe.map_from_sensor(), range);
  }
  return map_;
}

void Submap::forget_surfaces() { OctreeStorage::of(map_).surface = {}; }

void Submap::forget_evidence() {
  OctreeStorage::of(map_).evidence = {};
  traced_ = 0;
}

}  // namespace cenote
