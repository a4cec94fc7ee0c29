#include "cenote/drivers/results/mission_tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace cenote {

std::string stop_reason_of(ExplorationStatus status) {
  return std::array{"interrupted", "complete", "stuck", "time_limit", "interrupted"}.at(
      static_cast<size_t>(status));
}

std::string decision_table(std::span<const Decision> decisions, int samples) {
  std::string text = "time_s,action,x,y,z,gain_m3,votes,other_votes,samples,reason\n";
  for (const auto& [time, action, goal, gain, votes, reason] : decisions) {
    const std::string tally =
        votes.empty() ? ",,"
                      : fmt::format("{},{},{}", votes.front(),
                                    fmt::join(votes.begin() + 1, votes.end(), " "), samples);
    text += fmt::format("{:.2f},{},{:.2f},{:.2f},{:.2f},{:.2f},{},\"{}\"\n", time, action, goal.x(),
                        goal.y(), goal.z(), gain, tally, reason);
  }
  return text;
}

std::string name_of(GoalReport::Outcome outcome) {
  return std::array{"pending", "arrived", "failed"}.at(static_cast<size_t>(outcome));
}

std::string goal_table(std::span<const GoalReport> goals, const std::string& ending) {
  std::string text = "goal,x,y,z,outcome,time_s,reason\n";
  for (size_t i = 0; i < goals.size(); ++i) {
    const auto& [position, outcome, reason, time] = goals[i];
    const bool is_pending = outcome == GoalReport::Outcome::pending;
    text += fmt::format("{},{:.3f},{},{},\"{}\"\n", i + 1, fmt::join(position, ","),
                        name_of(outcome), is_pending ? "" : fmt::format("{:.2f}", time),
                        is_pending ? "the run ended first: " + ending : reason);
  }
  return text;
}

Facts goal_facts(std::span<const GoalReport> goals) {
  if (goals.empty()) return {};
  const auto count = [&](GoalReport::Outcome outcome) {
    return std::ranges::count(goals, outcome, &GoalReport::outcome);
  };
  return {{"goals", goals.size()},
          {"goals_arrived", count(GoalReport::Outcome::arrived)},
          {"goals_failed", count(GoalReport::Outcome::failed)}};
}

std::string sentence_about(const GoalReport& goal, size_t index) {
  return fmt::format("goal {} {}: {}", index + 1, name_of(goal.outcome), goal.reason);
}

std::string frontier_table(std::span<const Frontier> frontiers) {
  std::string text = "x,y,z,area_m2,reason\n";
  for (const auto& [position, area, reason] : frontiers)
    text += fmt::format("{:.2f},{:.2f},{:.2f},{:.2f},{}\n", position.x(), position.y(),
                        position.z(), area, reason);
  return text;
}

}  // namespace cenote
