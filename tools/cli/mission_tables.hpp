#pragma once

#include "cenote/planner/explorer.hpp"

namespace cenote {

/// As CSV. `samples` is how many map samples each vote was out of.
std::string decision_table(std::span<const Decision> decisions, int samples);
std::string frontier_table(std::span<const Frontier> frontiers);

}  // namespace cenote
