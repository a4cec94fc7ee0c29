#include "cenote/planner/internal/mission/evasion.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/global/teammates.hpp"
#include "cenote/planner/internal/mission/config.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {
namespace {

// Where the objects will be at each step, each grown by how far that may be out.
class Forecast {
 public:
  Forecast(std::span<const MovingObject> objects, const Octree& map, const Vehicle& vehicle)
      : vehicle_(vehicle) {
    for (const MovingObject& object : objects) {
      const double speed = object.velocity.norm();
      const Point ahead = object.velocity.normalized().cast<float>();
      const double to_wall =
          speed == 0 ? 0
                     : map.cast(object.position, {&ahead, 1}, kEvasion.farthest, Unknown::passes)[0]
                               .range -
                           object.radius;
      const double setting_off = kEvasion.setting_off_share * kEvasion.walking_speed;
      for (int step = 0; step < kEvasion.steps; ++step) {
        const double time = kEvasion.delay + step * kEvasion.step;
        const double travel = std::clamp(to_wall, 0.0, speed * time);
        // One that is slow, or that a wall stops, may go any way.
        const double idle = std::max(time - travel / kEvasion.walking_speed, 0.0);
        MovingObject then = object;
        then.position += travel * ahead.cast<double>();
        then.radius += kEvasion.doubt * (time + object.age) + setting_off * std::min(idle, 1.5);
        objects_.push_back(then);
      }
    }
  }

  // Of following a path from some `speed`, at no more than `top_speed`.
  double cost_of(const Path& path, double speed, double top_speed) const {
    const double acceleration = kEvasion.acceleration_share * vehicle_.max_acceleration;
    const double room = outer_radius(vehicle_) + kEvasion.gap;
    double cost = 0;
    double travelled = 0;
    for (int step = 0; step < kEvasion.steps; ++step) {
      const Vector3 position = head_of(path, travelled).back();
      const double weight = std::exp(-step * kEvasion.step / kEvasion.discount);
      for (size_t i = step; i < objects_.size(); i += kEvasion.steps)
        cost += weight * kEvasion.step * square(std::max(room - objects_[i].gap_to(position), 0.0));
      const double change = acceleration * kEvasion.step;
      speed = std::clamp(std::min(top_speed, speed_for_corners(path, travelled, acceleration)),
                         speed - change, speed + change);
      travelled += speed * kEvasion.step;
    }
    return cost;
  }

 private:
  double speed_for_corners(const Path& path, double travelled, double acceleration) const {
    double fastest = vehicle_.max_speed;
    double distance = -travelled;
    for (size_t i = 1; i < path.size() && 2 * acceleration * distance < square(fastest); ++i) {
      const Vector3 in = path[i] - path[i - 1];
      distance += in.norm();
      const bool is_end = i + 1 == path.size();
      if (distance < 0 && !is_end) continue;
      const double cosine = is_end ? 0 : in.normalized().dot((path[i + 1] - path[i]).normalized());
      const double at_corner =
          in.isZero() ? fastest : vehicle_.max_speed * std::pow(std::max(cosine, 0.0), 3);
      fastest = std::min(fastest,
                         std::sqrt(square(at_corner) + 2 * acceleration * std::max(distance, 0.0)));
    }
    return fastest;
  }

  Vehicle vehicle_;
  std::vector<MovingObject> objects_;  // each one's steps in turn
};

}  // namespace

Evasion evasion_of(std::span<const MovingObject> objects, Navigator& navigator,
                   const ExplorerConfig& config) {
  const Forecast forecast(objects, navigator.map(), config.vehicle);
  const PlanStart root = navigator.root();
  const double speed = root.velocity.norm();
  const double top_speed = config.vehicle.max_speed;
  double least = forecast.cost_of(navigator.path(), speed, top_speed);
  Evasion best;
  for (const double share : {0.6, 0.3, 0.0}) {
    const double cost = forecast.cost_of(navigator.path(), speed, share * top_speed);
    if (least <= kEvasion.tolerated || cost >= least) continue;
    least = cost;
    best.top_speed = share * top_speed;
  }
  if (least <= kEvasion.escape_cost) return best;

  const auto cost_of_escape = [&](Path path) {
    path.insert(path.begin(), navigator.path().front());
    return kEvasion.escape_cost * (1 + length_of(path) / kEvasion.escape_length) / 2 +
           forecast.cost_of(path, speed, top_speed);
  };
  std::vector<std::pair<double, Vector3>> escapes;
  for (const Reach::ReachablePoint& point :
       navigator.reach(root.position, kEvasion.escape_length, {}).points)
    escapes.emplace_back(cost_of_escape({root.position, point.position}), point.position);
  std::ranges::stable_sort(escapes, {}, &std::pair<double, Vector3>::first);
  escapes.resize(std::min(escapes.size(), kEvasion.escapes_tried));
  for (const auto& [if_straight, place] : escapes) {
    const std::optional<Path> path = if_straight < least ? navigator.path_to(place) : std::nullopt;
    const double cost = path ? cost_of_escape(*path) : least;
    if (cost >= least) continue;
    least = cost;
    best = {.escape = path};
  }
  return best;
}

}  // namespace cenote
