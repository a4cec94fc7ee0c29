#include "cenote/planner/internal/local/yaw_planner.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/local/config.hpp"
#include "cenote/planner/internal/local/recent_views.hpp"
#include "cenote/planner/internal/local/yaw_sweep.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {

std::optional<double> YawPlanner::towards_danger(const Octree& map) const {
  const Vehicle& vehicle = config.vehicle;
  const double close = 2 * (vehicle.radius + config.safety_margin + map.resolution() / 2);
  for (const Vector3& point :
       subdivided(head_of(path, kYawPlanner.seconds_ahead * vehicle.max_speed), close)) {
    const Vector3 offset = point - path.front();
    if (offset.head<2>().norm() < 2 * close || map.is_clear(point, close, Unknown::passes))
      continue;
    const double bearing = std::atan2(offset.y(), offset.x());
    const double in_view = radians(config.view.horizontal_degrees) / 4;
    return bearing + std::clamp(wrapped(yaw - bearing), -in_view, in_view);
  }
  return std::nullopt;
}

std::optional<double> YawPlanner::most_informative(const ViewGain& gain, const Octree& map) const {
  const double speed = config.vehicle.max_speed;
  const double seconds_left = length_of(path) / speed;
  if (final_yaw && seconds_left < kYawPlanner.final_seconds) return final_yaw;

  SweepProblem problem{{},
                       kYawPlanner.step,
                       yaw,
                       config.vehicle.max_yaw_rate,
                       radians(config.view.horizontal_degrees)};
  for (int step = 1; step <= kYawPlanner.steps; ++step)
    problem.places.push_back(head_of(path, step * kYawPlanner.step * speed).back());
  if (final_yaw)
    problem.deadlines.push_back({*final_yaw, seconds_left - kYawPlanner.faces_early, true});
  if (unwatched) {
    const Vector3 offset = *unwatched - path.front();
    problem.deadlines.push_back(
        {std::atan2(offset.y(), offset.x()),
         (offset.norm() - watched_distance(config.vehicle)) / speed - kYawPlanner.faces_early});
  }
  return best_sweep(problem, gain, map);
}

}  // namespace cenote
