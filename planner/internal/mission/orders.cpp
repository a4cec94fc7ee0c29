#include "cenote/planner/internal/mission/orders.hpp"

#include "cenote/core/error.hpp"
#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/mission/config.hpp"

namespace cenote {

void Orders::obey(const Command& command) {
  const Verb verb = command.verb;
  if (verb == Verb::pause || verb == Verb::resume) {
    is_paused_ = verb == Verb::pause;
    return;
  }
  if (verb <= Verb::survey) {
    add_goals(command);
  } else if (verb == Verb::keep_out) {
    add_area(command);
  } else if (verb == Verb::allow_all) {
    areas_.clear();
  } else if (verb == Verb::cancel || verb == Verb::explore) {
    drop_goals("it was cancelled");
    task_ = verb == Verb::cancel ? Task::wait : Task::explore;
  } else {
    drop_goals("the robot was called home");
    task_ = verb == Verb::finish ? Task::finish : Task::go_home;
    is_paused_ = false;
  }
  ++revision_;
}

// A wheeled robot's goals may be on the floor, which may be just under the bounds.
std::string Orders::fault_of(const Vector3& goal, bool has_height) const {
  const auto holds = [&](const Box& box) {
    const bool is_level = !has_height || config_.vehicle.is_wheeled();
    return box.contains(is_level ? Vector3(goal.x(), goal.y(), box.center().z()) : goal);
  };
  if (!is_on_earth(goal)) return "is not a finite place within 10,000 km";
  if (config_.bounds && !holds(*config_.bounds)) return "is outside the bounds";
  const Vector3 body =
      goal + Vector3(0, 0, config_.vehicle.is_wheeled() ? config_.vehicle.height : 0);
  const auto bars = [&](const Box& area) { return has_height ? area.contains(body) : holds(area); };
  return std::ranges::any_of(areas(), bars) ? "is in an area to keep out of" : "";
}

void Orders::add_goals(const Command& command) {
  for (const Vector3& point : command.points) {
    if (const std::string fault = fault_of(point, command.has_heights); !fault.empty())
      throw InputError(text_of({Verb::goal, {point}, command.has_heights}) + " " + fault);
  }
  if (command.verb != Verb::add_goal) drop_goals("a later goal replaced it");
  for (const Vector3& point : command.points)
    goals_.push_back({{point}, command.has_heights, command.verb == Verb::survey});
  task_ = std::array{Task::wait, Task::end, Task::explore, Task::finish}.at(
      command.verb == Verb::survey ? 0 : static_cast<size_t>(config_.after_goals));
}

void Orders::add_area(const Command& command) {
  Box box = Box(command.points.at(0)).extend(command.points.at(1));
  if (!command.has_heights) box = box.extend(box.min() - Vector3(0, 0, kOrders.area_height));
  if (!is_on_earth(box.min()) || !is_on_earth(box.max()) || !(box.sizes().minCoeff() > 0))
    throw InputError("an area needs two finite corners that differ along every axis");
  if (areas_.size() == kOrders.most_areas) throw InputError("there are 100 areas already");
  areas_.push_back({{{box.center()}, command.has_heights}, box.sizes()});
}

void Orders::drop_goals(const std::string& reason) {
  while (next_goal() != nullptr) settle(Outcome::failed, reason);
}

void Orders::follow(const Snapshot& snapshot, double height, double time) {
  time_ = time;
  const Belief& belief = snapshot.belief;
  const auto update = [&](Waypoint& each) {
    Vector3& position = each.place.position;
    if (std::exchange(each.is_anchored, true)) return belief.placements().carry(each.place);
    if (!each.has_height) position.z() = height;
    each.place = belief.anchored_where_seen(position);
  };
  std::ranges::for_each(goals_, update);
  for (Area& area : areas_) update(area.middle);
}

const Orders::Waypoint* Orders::next_goal() const {
  const auto next = std::ranges::find(goals_, Outcome::pending, &Waypoint::outcome);
  return next == goals_.end() ? nullptr : &*next;
}

void Orders::settle(Outcome outcome, std::string reason) {
  Waypoint& goal = goals_.at(next_goal() - goals_.data());
  goal.outcome = outcome;
  goal.reason = std::move(reason);
  goal.time = time_;
}

std::vector<Box> Orders::areas() const {
  std::vector<Box> boxes;
  for (const auto& [middle, sizes] : areas_)
    boxes.emplace_back(middle.place.position - sizes / 2, middle.place.position + sizes / 2);
  return boxes;
}

std::vector<GoalReport> Orders::reports() const {
  std::vector<GoalReport> all;
  for (const Waypoint& each : goals_)
    all.push_back({each.place.position, each.outcome, each.reason, each.time});
  return all;
}

void Orders::archive(Archive& archive) {
  archive(is_paused_);
  if (archive.version() < 9) {
    bool is_recalled = false;
    archive(is_recalled);
    task_ = is_recalled ? Task::go_home : Task::explore;
    return;
  }
  const auto waypoint = [&](Waypoint& each) {
    archive(each.place, each.has_height, each.is_survey, each.is_anchored, each.reason, each.time);
    archive.choice(each.outcome, Outcome::failed);
  };
  archive.choice(task_, Task::finish);
  archive(revision_, time_);
  archive.each(goals_, waypoint);
  archive.each(areas_, [&](Area& each) {
    waypoint(each.middle);
    archive(each.sizes);
  });
}

}  // namespace cenote
