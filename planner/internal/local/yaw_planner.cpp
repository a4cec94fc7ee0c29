#include "cenote/planner/internal/local/yaw_planner.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/local/config.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {

bool YawPlanner::is_due_to_face(double final_yaw) const {
  const Vehicle& vehicle = config.vehicle;
  const double turning = std::abs(wrapped(final_yaw - yaw)) / vehicle.max_yaw_rate;
  return length_of(path) / vehicle.max_speed <=
         turning + kYawPlanner.stops_early * vehicle.max_speed / vehicle.max_acceleration;
}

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
  const Vector3 soon = head_of(path, kYawPlanner.scored_ahead * gain.range()).back();
  const GainByHeading gain_around = gain.gain_around(map, soon);
  std::optional<double> best;
  double most = 0;
  for (int heading = 0; heading < GainByHeading::kHeadings; ++heading) {
    const View view = gain_around.facing(GainByHeading::yaw_of_heading(heading));
    const double worth =
        view.volume * std::exp(-kYawPlanner.discount * std::abs(wrapped(view.yaw - yaw)));
    const bool is_behind =
        (soon - path.front()).dot(Vector3(std::cos(view.yaw), std::sin(view.yaw), 0)) < 0;
    if (is_behind || worth <= most || !gain.is_worth_a_trip(view, kYawPlanner.least_gain_share))
      continue;
    most = worth;
    best = view.yaw;
  }
  return best;
}

}  // namespace cenote
