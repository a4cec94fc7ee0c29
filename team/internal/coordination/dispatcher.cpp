#include "cenote/team/internal/coordination/dispatcher.hpp"

#include "cenote/planner/internal/mission/command.hpp"
#include "cenote/team/internal/coordination/config.hpp"

namespace cenote::team {

Dispatcher::Dispatcher(const Member& station, const TeamKey& key, const ExplorerConfig& robot,
                       Path targets)
    : config_(robot),
      targets_(std::move(targets)),
      orders_(station.identity().id, key),
      map_(station.basis().resolution) {}

void Dispatcher::step(Member& station, double now) {
  now_ = now;
  const SubmapId island = main_island(station.database(), station.layout());
  if (std::exchange(island_, island) != island) views_.reset();
  listen(station, island);
  const bool is_drawing = map_.update(station, island, station.timing().works_in_background);
  for (const auto& [name, worker] : workers_) {
    if (!views_ && worker.position && worker.status.is_idle && !is_drawing &&
        !map_.map().bounds().isEmpty())
      views_.emplace(config_, station.basis().resolution, *worker.position);
  }
  if (views_) views_->update(map_.map());

  const bool is_current = views_ && views_->is_settled() && !is_drawing;
  const bool may_search = views_ && now >= search_due_ && !is_finishing_;
  bool has_ready_robot = false;
  for (auto& [name, worker] : workers_) {
    if (worker.assignment) busy_at_ = now;
    if (!is_ready(worker, station)) continue;
    has_ready_robot = true;
    if (!may_search || (!is_current && now < worker.idle_since + kDispatch.longest_wait)) continue;
    search_due_ = now + kDispatch.resend_seconds;
    if (give_goal(name, worker, island)) busy_at_ = now;
  }
  if (!has_ready_robot || !views_ || (!is_current && now < busy_at_ + kDispatch.done_after / 2))
    busy_at_ = now;
  is_finishing_ = is_finishing_ || now > busy_at_ + kDispatch.done_after;

  is_done_ = is_finishing_;
  for (auto& [name, worker] : workers_) {
    if (is_finishing_ && !std::exchange(worker.was_told_to_finish, true))
      orders_.add(worker.id, {name, 0, text_of({Command::Verb::finish})});
    is_done_ = is_done_ && (worker.status.has_ended || is_lost(worker));
  }
  for (Signed& message : orders_.due(now)) station.send(std::move(message));
}

bool Dispatcher::is_lost(const Worker& worker) const {
  return now_ > worker.heard_at + kDispatch.lost_after;
}

void Dispatcher::listen(const Member& station, const SubmapId& island) {
  for (const auto& [id, neighbour] : station.peer_table().neighbours()) {
    if (!neighbour.status || !neighbour.status->takes_commands) continue;
    Worker& worker = workers_[neighbour.status->name];
    if (neighbour.heard_at <= worker.heard_at) continue;
    if (worker.id != id) {
      close(worker, "the robot was restarted");
      orders_.forget(worker.id);
      worker = {};
      worker.id = id;
    }
    worker.heard_at = neighbour.heard_at;
    worker.status = *neighbour.status;
    worker.position.reset();
    const auto placed = neighbour.heartbeat ? station.layout().find(neighbour.heartbeat->submap)
                                            : station.layout().end();
    if (placed != station.layout().end() && placed->second.island == island)
      worker.position =
          placed->second.island_from_submap * neighbour.heartbeat->position.cast<double>();

    if (const auto answer = orders_.hear(id, worker.status)) {
      worker.unanswered.reset();
      if (!answer->refusal.empty()) close(worker, "refused: " + answer->refusal);
    }
    if (!worker.status.is_idle) worker.idle_since = now_;
    if (worker.status.has_ended) close(worker, "the robot has ended");
    if (worker.status.is_idle && !worker.unanswered)
      close(worker, worker.status.failure.empty() ? "arrived" : worker.status.failure);
  }
  for (auto& entry : workers_) {
    if (is_lost(entry.second)) close(entry.second, "the robot fell silent");
  }
}

// A goal that the robot has not given a verdict on is free for another.
void Dispatcher::close(Worker& worker, const std::string& outcome) {
  if (!worker.assignment) return;
  Assignment& assignment = assignments_[*std::exchange(worker.assignment, std::nullopt)];
  assignment.outcome = outcome;
  assignment.ended_at = worker.idle_since = now_;
  const bool was_tried = worker.status.is_idle && !worker.unanswered;
  if (was_tried && views_) views_->mark_done(assignment.goal);
  if (!was_tried && assignment.is_target) targets_.push_back(assignment.goal);
}

bool Dispatcher::is_ready(const Worker& worker, const Member& station) const {
  return worker.status.is_idle && !worker.status.has_ended && !worker.assignment &&
         worker.position && station.peer_table().neighbours().contains(worker.id) &&
         station.records_from(worker.id) >= worker.status.records;
}

bool Dispatcher::give_goal(const std::string& name, Worker& worker, const SubmapId& island) {
  const Vector3& robot = worker.position.value();
  Assignment assignment{name, Vector3::Zero(), !targets_.empty(), now_};
  if (assignment.is_target) {
    const auto nearest = std::ranges::min_element(
        targets_, {}, [&](const Vector3& target) { return (target - robot).norm(); });
    assignment.goal = *nearest;
    targets_.erase(nearest);
  } else {
    Path claimed;
    for (const auto& entry : workers_) {
      if (entry.second.assignment) claimed.push_back(assignments_[*entry.second.assignment].goal);
    }
    const std::optional<Vector3> view = views_.value().next_view(robot, claimed);
    if (!view) return false;
    assignment.goal = *view;
  }
  const Command command{assignment.is_target ? Command::Verb::goal : Command::Verb::survey,
                        {assignment.goal}};
  worker.unanswered = orders_.add(worker.id, {name, 0, text_of(command), island});
  worker.assignment = assignments_.size();
  assignments_.push_back(std::move(assignment));
  return true;
}

}  // namespace cenote::team
