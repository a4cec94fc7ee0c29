#pragma once

#include "cenote/drivers/files/facts.hpp"
#include "cenote/planner/explorer.hpp"

namespace cenote {

/// The status as the summary spells it.
std::string stop_reason_of(ExplorationStatus status);

/// The text of decisions.csv. `samples` is how many map samples each vote was out of.
std::string decision_table(std::span<const Decision> decisions, int samples);
std::string frontier_table(std::span<const Frontier> frontiers);

/// The text of goals.csv. `ending` says why the run ended, for goals that were still pending.
std::string goal_table(std::span<const GoalReport> goals, const std::string& ending);
/// Counts; none if there were no goals.
Facts goal_facts(std::span<const GoalReport> goals);
/// Such as "goal 2 arrived: it came within 3 cm". `index` counts from 0.
std::string sentence_about(const GoalReport& goal, size_t index);
std::string name_of(GoalReport::Outcome outcome);

}  // namespace cenote
