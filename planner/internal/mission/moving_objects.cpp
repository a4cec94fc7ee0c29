#include "cenote/planner/internal/mission/moving_objects.hpp"

#include <utility>

#include "cenote/planner/internal/mission/config.hpp"

namespace cenote {
namespace {

// Takes a point and all that are chained to it by gaps of less than `gap` out of `points`.
std::vector<Vector3> take_group(std::vector<Vector3>& points, double gap) {
  std::vector<Vector3> group{points.back()};
  points.pop_back();
  for (size_t next = 0; next < group.size(); ++next) {
    const auto near = std::partition(points.begin(), points.end(), [&](const Vector3& point) {
      return (point - group[next]).squaredNorm() > gap * gap;
    });
    group.insert(group.end(), near, points.end());
    points.erase(near, points.end());
  }
  return group;
}

}  // namespace

// A wall has occupied or unknown space right behind it, however badly the scan is placed.
std::vector<Vector3> MovingObjects::in_free_space(std::span<const Vector3> hits,
                                                  const Vector3& sensor, const Octree& map) const {
  const double voxel = map.resolution();
  const auto is_free_in = [&](const Octree& each, const Vector3& hit) {
    return each.evidence(each.voxel_at(hit)) < 0 &&
           each.is_clear(hit, kMovingObjects.clear_voxels * voxel, Unknown::blocks);
  };
  std::vector<Vector3> found;
  for (const Vector3& hit : hits) {
    if (found.size() == kMovingObjects.most_hits) break;
    if ((hit - sensor).norm() < kMovingObjects.farthest_voxels * voxel &&
        (is_free_in(map, hit) || (earlier_map_ && is_free_in(*earlier_map_, hit))))
      found.push_back(hit);
  }
  return found;
}

void MovingObjects::update(std::span<const Vector3> hits, const Vector3& sensor, const Octree& map,
                           double time) {
  const double voxel = map.resolution();
  for (std::vector<Vector3> points = in_free_space(hits, sensor, map); !points.empty();) {
    const std::vector<Vector3> group = take_group(points, kMovingObjects.gap_voxels * voxel);
    Box box;
    for (const Vector3& point : group) box.extend(point);
    const double radius = box.sizes().maxCoeff() / 2;
    if (group.size() < kMovingObjects.fewest_hits || radius > kMovingObjects.largest_voxels * voxel)
      continue;
    // Only its near side shows.
    const Vector3 middle = box.center() + radius / 2 * (box.center() - sensor).normalized();
    associate({.position = middle, .radius = radius + voxel / 2, .seen_at = time});
  }
  std::erase_if(objects_,
                [&](const Object& each) { return time - each.seen_at > kMovingObjects.memory; });
  if (next_earlier_map_ && time - copied_at_ < kMovingObjects.map_age) return;
  earlier_map_ = std::exchange(next_earlier_map_, map);
  copied_at_ = time;
}

void MovingObjects::associate(const Object& seen) {
  const auto miss = [&](const Object& each) {
    return (each.position + (seen.seen_at - each.seen_at) * each.velocity - seen.position).norm();
  };
  const auto nearest = std::ranges::min_element(objects_, {}, miss);
  const double seconds = nearest == objects_.end() ? 0 : seen.seen_at - nearest->seen_at;
  if (seconds <= 0 ||
      miss(*nearest) > nearest->radius + seen.radius + kMovingObjects.fastest * seconds)
    return objects_.push_back(seen);
  const double weight =
      std::max(1.0 / nearest->sightings, seconds / (seconds + kMovingObjects.smoothing));
  const Vector3 velocity = (seen.position - nearest->position) / seconds;
  *nearest = {seen.position, nearest->velocity + weight * (velocity - nearest->velocity),
              std::max(seen.radius, std::lerp(nearest->radius, seen.radius, weight)), seen.seen_at,
              nearest->sightings + 1};
}

std::vector<MovingObjects::Object> MovingObjects::confirmed() const {
  std::vector<Object> found = objects_;
  std::erase_if(found, [](const Object& each) { return each.sightings < 2; });
  return found;
}

void MovingObjects::move(const Pose& new_from_old) {
  earlier_map_.reset();
  next_earlier_map_.reset();
  for (Object& each : objects_) {
    each.position = new_from_old * each.position;
    each.velocity = new_from_old.linear() * each.velocity;
  }
}

}  // namespace cenote
