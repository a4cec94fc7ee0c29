#include "cenote/planner/internal/mission/avoidance.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/internal/tree.hpp"
#include "cenote/planner/internal/mission/config.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {
namespace {

// The space close around the robot is spared, so that it can always draw away.
void block_out(Octree& map, const Vector3& centre, double radius, const Vector3& robot,
               double spared) {
  const Vector3 half = Vector3::Constant(radius);
  for_each_in({map.voxel_at(centre - half), map.voxel_at(centre + half)}, [&](const Voxel& voxel) {
    const Vector3 point = map.centre_of(voxel);
    if ((point - centre).norm() <= radius && (point - robot).norm() > spared &&
        map.evidence(voxel) < 0)
      map.fill(voxel, 1, kSurelyOccupied);
  });
}

}  // namespace

// With no word between them, each robot gives way to what comes from its right, as ships do.
Teammate as_teammate(const MovingObject& object, const PlanStart& robot) {
  const Vector3& position = object.position;
  return {.position = position,
          .velocity = object.velocity,
          .age = object.age,
          .radius = object.radius,
          .has_right_of_way = robot.velocity.cross(position - robot.position).z() <= 0,
          .ahead = {position, position + kEvasion.seconds_ahead * object.velocity}};
}

std::optional<double> room_before(std::span<const Teammate> others, const Vector3& robot,
                                  const Vector3& velocity, const ExplorerConfig& config) {
  std::optional<double> least;
  for (const Teammate& other : others) {
    const Vector3 towards = (other.position - robot).normalized();
    const double cosine = towards.dot(velocity.normalized());
    if (cosine <= 0) continue;
    const double closing = std::max(towards.dot(velocity - other.velocity), 0.0);
    const double gap = (other.position - robot).norm() - other.radius -
                       outer_radius(config.vehicle) - config.safety_margin -
                       kMission.reaction * closing;
    // Only the part of its speed that is towards the other is limited.
    const double room = std::max(gap / 2, kMission.least_room_ahead) / square(cosine);
    least = std::min(room, least.value_or(room));
  }
  return least;
}

std::optional<Octree> with_teammates(const Octree& map, std::span<const Teammate> others,
                                     const Vector3& robot, const ExplorerConfig& config) {
  const Vehicle& vehicle = config.vehicle;
  const auto stopping_distance = [&](double speed) {
    return speed * (kMission.reaction + speed / (2 * vehicle.max_acceleration));
  };
  const double voxel = map.resolution();
  const double own_room = outer_radius(vehicle) + config.safety_margin + voxel;
  std::optional<Octree> crowded;
  for (const Teammate& other : others) {
    const double speed = other.velocity.norm();
    const double radius = std::min(other.radius + 2 * voxel + other.age * speed / 2, 30 * voxel);
    const double near = radius + own_room + 4 * stopping_distance(vehicle.max_speed);
    if ((other.position - robot).norm() > near) continue;
    if (!crowded) crowded = map;
    const Vector3 stop =
        other.position + other.velocity.normalized() * std::min(stopping_distance(speed), near);
    for (const Vector3& point : subdivided({other.position, stop}, radius / 2))
      block_out(*crowded, point, radius, robot, own_room);
    if (!other.has_right_of_way || other.ahead.size() < 2) continue;
    for (const Vector3& point : subdivided(head_of(other.ahead, near), radius / 2)) {
      if ((point - robot).norm() > radius + own_room)
        block_out(*crowded, point, radius, robot, own_room);
    }
  }
  return crowded;
}

}  // namespace cenote
