#include "cenote/segslam/internal/changes/moving_objects.hpp"

#include "cenote/core/internal/archive.hpp"
#include "cenote/octree/internal/brick.hpp"
#include "cenote/octree/internal/changes.hpp"
#include "cenote/segslam/internal/changes/config.hpp"

namespace cenote {
namespace {

// Takes a point and all that are chained to it by gaps of less than `gap` out of `points`.
std::vector<Vector3> take_chained(std::vector<Vector3>& points, double gap) {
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

// Only its near side shows.
MovingObject object_around(std::span<const Vector3> hits, const Vector3& sensor, double voxel) {
  Box box;
  Vector3 mean = Vector3::Zero();
  for (const Vector3& hit : hits) {
    box.extend(hit);
    mean += hit / static_cast<double>(hits.size());
  }
  double radius = 0;
  for (const Vector3& hit : hits) radius = std::max(radius, (hit - mean).head<2>().norm());
  const Vector3 away = (mean - sensor).cwiseProduct(Vector3(1, 1, 0)).normalized();
  return {.position = Vector3(mean.x(), mean.y(), box.center().z()) + radius / 2 * away,
          .radius = std::max(radius, voxel),
          .half_height = box.sizes().z() / 2 + voxel};
}

// People who pass close to each other form one group of hits, whose middle follows neither. So a
// wide group is halved along its length until each part could be one person.
std::vector<std::span<Vector3>> parts_of(std::span<Vector3> group) {
  const auto farthest_from = [](std::span<const Vector3> hits, const Vector3& point) {
    return std::ranges::max(
        hits, {}, [&](const Vector3& hit) { return (hit - point).head<2>().squaredNorm(); });
  };
  std::vector<std::span<Vector3>> parts{group};
  for (size_t i = 0; i < parts.size();) {
    const std::span<Vector3> part = parts[i];
    const Vector3 one = farthest_from(part, part.front());
    const Vector3 other = farthest_from(part, one);
    if ((one - other).head<2>().norm() < kMovingObjects.widest_part) {
      ++i;
      continue;
    }
    const auto middle = std::partition(part.begin(), part.end(), [&](const Vector3& hit) {
      return (hit - one).head<2>().squaredNorm() < (hit - other).head<2>().squaredNorm();
    });
    parts[i] = {part.begin(), middle};
    parts.emplace_back(middle, part.end());
  }
  return parts;
}

}  // namespace

MovingObject MovingObject::moved_by(const Pose& pose) const {
  return {pose * position, pose.linear() * velocity, radius, half_height, age, is_moving};
}

double MovingObject::gap_to(const Vector3& point) const {
  const Eigen::Array2d beyond((point - position).head<2>().norm() - radius,
                              std::abs(point.z() - position.z()) - half_height);
  return beyond.max(0).matrix().norm() + std::min(beyond.maxCoeff(), 0.0);
}

bool MovingObjects::is_on_moving_object(const Vector3& hit, double voxel) const {
  return std::ranges::any_of(tracks_, [&](const Track& track) {
    return track.object.is_moving &&
           track.object.gap_to(hit) < kMovingObjects.margin_voxels * voxel;
  });
}

// A wall has occupied or unknown space right behind it, however badly the scan is placed.
std::vector<bool> MovingObjects::update(std::span<const Vector3> hits, const Vector3& sensor,
                                        const Octree& map, const Octree& earlier, double seconds) {
  const double voxel = map.resolution();
  for (Track& track : tracks_) {
    track.object.position += seconds * track.object.velocity;
    track.object.age += seconds;
    track.step_seconds += seconds;
  }
  std::vector<Vector3> points;
  for (const Vector3& hit : hits) {
    if ((hit - sensor).norm() > kMovingObjects.farthest_voxels * voxel) continue;
    const Voxel cell = map.voxel_at(hit);
    if (is_in_open_space(map, cell, kMovingObjects.clear_voxels) ||
        is_in_open_space(earlier, cell, kMovingObjects.clear_voxels) ||
        (is_on_moving_object(hit, voxel) && map.is_clear(hit, 1.5 * voxel, Unknown::passes)))
      points.push_back(hit);
  }
  if (points.size() > kMovingObjects.most_hits) points.clear();
  std::vector<Detection> detections;
  while (!points.empty()) {
    std::vector<Vector3> group = take_chained(points, kMovingObjects.gap_voxels * voxel);
    const MovingObject whole = object_around(group, sensor, voxel);
    if (whole.radius >= kMovingObjects.widest || 2 * whole.half_height >= kMovingObjects.tallest)
      continue;
    for (const std::span<Vector3> part : parts_of(group)) {
      if (part.size() >= kMovingObjects.fewest_hits)
        detections.push_back({object_around(part, sensor, voxel), part.size()});
    }
  }
  associate(std::move(detections));
  std::erase_if(tracks_, [](const Track& each) {
    return each.object.age >
           (each.object.is_moving ? kMovingObjects.longest_memory : kMovingObjects.memory);
  });

  std::vector<bool> is_moving(hits.size());
  for (size_t i = 0; i < hits.size() && has_seen_motion_; ++i)
    is_moving[i] = is_on_moving_object(hits[i], voxel) &&
                   map.evidence(map.voxel_at(hits[i])) < 2 * kHitEvidence;
  return is_moving;
}

// The closest pairs go first, so that neighbours do not take each other's tracks.
void MovingObjects::associate(std::vector<Detection> detections) {
  std::ranges::stable_sort(detections, std::greater(), &Detection::hits);
  std::vector<std::tuple<double, size_t, size_t>> pairs;
  for (size_t i = 0; i < detections.size(); ++i) {
    const MovingObject& seen = detections[i].object;
    for (size_t j = 0; j < tracks_.size(); ++j) {
      const MovingObject& known = tracks_[j].object;
      if (known.gap_to(seen.position) <=
          seen.radius + kMovingObjects.fastest * std::min(known.age, 0.3))
        pairs.emplace_back((known.position - seen.position).norm(), i, j);
    }
  }
  std::ranges::sort(pairs);
  std::vector<bool> is_taken(detections.size());
  for (const auto& [distance, i, j] : pairs) {
    if (is_taken[i] || tracks_[j].object.age == 0) continue;
    is_taken[i] = true;
    correct(tracks_[j], detections[i]);
  }
  for (size_t i = 0; i < detections.size(); ++i) {
    const MovingObject& seen = detections[i].object;
    const auto is_piece_of = [&](const Track& track) {
      return track.object.age == 0 && track.object.gap_to(seen.position) < seen.radius / 2;
    };
    if (!is_taken[i] && std::ranges::none_of(tracks_, is_piece_of))
      tracks_.push_back({seen, 1, seen.position, 0, detections[i].hits});
  }
}

void MovingObjects::correct(Track& track, const Detection& detection) {
  const auto& [seen, hits] = detection;
  MovingObject& object = track.object;
  const double weight =
      std::max(1.0 / track.sightings++, object.age / (object.age + kMovingObjects.smoothing));
  object.velocity += weight * (seen.position - object.position) / object.age;
  object.velocity *= std::min(kMovingObjects.fastest / object.velocity.norm(), 1.0);
  object.radius = std::max(seen.radius, std::lerp(object.radius, seen.radius, weight / 4));
  // A tall thing is often seen in part, which says nothing of its height.
  const double spare = std::max(object.half_height - seen.half_height, 0.0);
  const double z =
      std::clamp(object.position.z(), seen.position.z() - spare, seen.position.z() + spare);
  object.position << seen.position.head<2>(), z;
  object.half_height = std::max(object.half_height, seen.half_height);
  if (object.half_height > 1.5 * object.radius) object.velocity.z() = 0;
  object.age = 0;

  track.step_hits += hits;
  const double travel = (object.position - track.step_start).head<2>().norm();
  const bool has_stepped = travel > std::max(kMovingObjects.step, object.radius) &&
                           track.step_hits >= kMovingObjects.telling_hits && track.sightings > 2;
  if (!has_stepped && track.step_seconds < kMovingObjects.patience) return;
  object.is_moving =
      has_stepped && (object.is_moving || travel > kMovingObjects.slowest * track.step_seconds);
  has_seen_motion_ = has_seen_motion_ || object.is_moving;
  track = {object, track.sightings, object.position};
}

std::vector<MovingObject> MovingObjects::confirmed() const {
  std::vector<MovingObject> found;
  for (const Track& track : tracks_) {
    if (track.sightings > 1) found.push_back(track.object);
  }
  return found;
}

void MovingObjects::move(const Pose& new_from_old) {
  for (Track& track : tracks_) {
    track.object = track.object.moved_by(new_from_old);
    track.step_start = new_from_old * track.step_start;
  }
}

void MovingObjects::archive(Archive& archive) {
  archive(has_seen_motion_);
  archive.each(tracks_, [&](Track& track) {
    auto& [position, velocity, radius, half_height, age, is_moving] = track.object;
    archive(position, velocity, radius, half_height, age, is_moving, track.sightings,
            track.step_start, track.step_seconds, track.step_hits);
  });
}

}  // namespace cenote
