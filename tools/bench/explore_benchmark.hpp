#pragma once

#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/settings/request.hpp"

namespace cenote {

/// Explores with each strategy and seed, in folders under `request.out`, and returns the medians
/// for each strategy. It also writes runs.csv, coverage.csv and coverage.png there. A finished run
/// with the same settings is not repeated, so the work can be interrupted or shared between
/// processes.
std::vector<Facts> run_explore_benchmark(const Request& request,
                                         const std::vector<std::string>& strategies, int first_seed,
                                         int seeds);

}  // namespace cenote
