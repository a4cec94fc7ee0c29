// How a mission keeps clear of teammates and of other things that move.

#include "cenote/planner/internal/mission/avoidance.hpp"
#include "cenote/planner/internal/mission/config.hpp"
#include "cenote/planner/internal/mission/evasion.hpp"
#include "cenote/planner/internal/mission/mission.hpp"

namespace cenote {

// Until their maps have joined, robots cannot place what they tell each other. So in a team,
// whatever is no taller than a robot may be one, and will do its share of giving way.
void Mission::watch_traffic(const Snapshot& snapshot) {
  const PlanStart robot = navigator_->root();
  traffic_ = others_;
  // The leader has the right of way, and a follower's path may lead to where another is now.
  std::erase_if(traffic_, [&](const Teammate& other) {
    const Vector3 away = (other.position - robot.position).normalized();
    return other.is_in_formation &&
           (leads() || away.dot(other.velocity) > config_.vehicle.max_speed / 20 ||
            other.velocity.normalized().dot(robot.velocity.normalized()) > 0.7);
  });
  walkers_.clear();
  const MovingObjects& objects = snapshot.belief.moving_objects();
  for (const MovingObject& object : objects.confirmed()) {
    if (is_in_team_ && object.half_height < 2.5 * outer_radius(config_.vehicle)) {
      traffic_.push_back(as_teammate(object, robot));
    } else if ((object.position - robot.position).norm() < kEvasion.farthest &&
               (object.is_moving ||
                (objects.has_seen_motion() && object.half_height > kEvasion.walker_height / 2))) {
      walkers_.push_back(object);
    }
  }
}

// Teammates pass by, so only paths take them for obstacles, and the roadmap does not.
void Mission::give_way(const Pose& world_from_body, double period) {
  if (traffic_.empty() && !is_crowded_) return;
  std::optional<Octree> crowded =
      with_teammates(layers_.map(), traffic_, world_from_body.translation(), config_);
  is_crowded_ = crowded.has_value();
  held_up_ = is_crowded_ && !goal_ ? held_up_ + period : 0;
  if (!crowded) return;
  navigator_->observe(*std::move(crowded), world_from_body);
  if (navigator_->keep_safe()) return;
  goal_.reset();
  is_retreating_ = false;
}

// A way that stays blocked counts as a failure in the end, sooner for the robot that must yield.
bool Mission::is_waiting_for_teammates() const {
  const Vector3 robot = navigator_->path().front();
  const auto distance = [&](const Teammate& other) { return (other.position - robot).norm(); };
  return is_crowded_ &&
         held_up_ < (std::ranges::min(traffic_, {}, distance).has_right_of_way ? 3 : 10);
}

void Mission::evade(Heading& heading) {
  if (walkers_.empty()) return;
  const Evasion evasion = evasion_of(walkers_, *navigator_, config_);
  if (evasion.top_speed)
    heading.top_speed = std::min(*evasion.top_speed, heading.top_speed.value_or(kUnreachable));
  if (!evasion.escape) return;
  navigator_->follow(*evasion.escape);
  if (time_ >= evades_until_)
    log_now({0, "evade", evasion.escape->back(), 0, {}, "something that moves is coming too near"});
  heading.top_speed.reset();
  evades_until_ = time_ + kEvasion.least_escape_time;
  goal_.reset();
  is_retreating_ = false;
}

}  // namespace cenote
