#pragma once

#include "cenote/planner/explorer.hpp"

namespace cenote {

/// The status as the summary spells it.
std::string stop_reason_of(ExplorationStatus status);

/// The text of decisions.csv. `samples` is how many map samples each vote was out of.
std::string decision_table(std::span<const Decision> decisions, int samples);
std::string frontier_table(std::span<const Frontier> frontiers);

}  // namespace cenote
