#pragma once

#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/settings/request.hpp"

namespace cenote {

/// Has `cenote trials` explore with each strategy and seed, and returns each strategy's medians.
/// Beside the trials' own files it writes runs.csv, coverage.csv and coverage.png, and a link named
/// STRATEGY-SEED to each run.
std::vector<Facts> run_explore_benchmark(const Request& request,
                                         const std::vector<std::string>& strategies, int first_seed,
                                         int seeds);

}  // namespace cenote
