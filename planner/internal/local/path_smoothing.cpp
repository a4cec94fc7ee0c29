#include "cenote/planner/internal/local/path_smoothing.hpp"

#include <utility>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/local/config.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {
namespace {

struct SmoothingLimits {
  double speed_share;
  double widest_swerve;  // rad; a sharper change of course is made by slowing down
};

// Heading straight for a new velocity loses speed on the way, and swerving towards it does not.
Vector3 wanted_change(const Vector3& velocity, const Vector3& wanted, double most,
                      double widest_swerve) {
  const Vector3 forwards = velocity.normalized();
  Vector3 change = wanted - velocity;
  if (forwards.dot(wanted) > std::cos(widest_swerve) * wanted.norm()) {
    const Vector3 sideways = wanted - forwards.dot(wanted) * forwards;
    const Vector3 swerved = velocity + sideways.normalized() * std::min(sideways.norm(), most);
    change = swerved.normalized() * std::min(wanted.norm(), velocity.norm() + most / 2) - velocity;
  }
  return change.normalized() * std::min(change.norm(), most);
}

std::optional<Path> smoothed_within(const SmoothingLimits& limits, const Path& marks,
                                    Vector3 velocity, const Vehicle& vehicle,
                                    const FreeSpace& space) {
  const double top_speed = limits.speed_share * vehicle.max_speed;
  const double acceleration = kPathSmoothing.acceleration_share * vehicle.max_acceleration;
  const double sight = std::max(1.5 * square(top_speed) / acceleration, 4 * space.clearance());
  const double voxel = space.map().resolution();
  const auto most_steps =
      static_cast<size_t>(4 * (length_of(marks) + sight) / top_speed / kPathSmoothing.step);

  Path curve{marks.front()};
  Vector3 checked = curve.back();
  for (size_t mark = 0; curve.size() < most_steps;) {
    const Vector3 at = curve.back();
    // The next mark is taken as soon as it is near, in case ample room never comes.
    const auto is_in_sight = [&](const Vector3& next) {
      const double distance = (next - at).norm();
      return distance < sight &&
             (distance < 2 * space.clearance() ? space.connects(at, next)
                                               : space.connects_amply(at, next));
    };
    while (mark + 1 < marks.size() && is_in_sight(marks[mark + 1])) ++mark;
    const Vector3 ahead = marks[mark] - at;
    const bool is_last = mark + 1 == marks.size();
    if (is_last && (velocity.dot(ahead) >= 0.995 * velocity.norm() * ahead.norm() ||
                    ahead.norm() < voxel / 2)) {
      curve.push_back(marks.back());
      return space.connects(checked, marks.back()) ? std::optional(curve) : std::nullopt;
    }
    const double speed =
        std::min(top_speed, std::sqrt((is_last ? 1.5 : 2.5) * acceleration * ahead.norm()));
    velocity += wanted_change(velocity, ahead.normalized() * speed,
                              acceleration * kPathSmoothing.step, limits.widest_swerve);
    curve.emplace_back(at + velocity * kPathSmoothing.step);
    if ((curve.back() - checked).norm() < voxel) continue;
    if (!space.connects(std::exchange(checked, curve.back()), curve.back())) break;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Path> smoothed_along(const Path& guide, const Vector3& velocity,
                                   const Vehicle& vehicle, const FreeSpace& space) {
  const Path marks = eased(subdivided(guide, space.clearance()), space);
  for (const SmoothingLimits& limits :
       {SmoothingLimits{1, radians(70)}, SmoothingLimits{1, 0}, SmoothingLimits{0.55, 0}}) {
    if (auto curve = smoothed_within(limits, marks, velocity, vehicle, space)) return curve;
  }
  return std::nullopt;
}

}  // namespace cenote
