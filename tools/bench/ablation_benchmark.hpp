#pragma once

#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/settings/request.hpp"

namespace cenote {

/// Runs each of the named cases, or all, with the same seeds on both sides. `ablation` adds
/// key=value pairs to the simpler side. Returns a column for each case.
std::vector<Facts> run_ablation_benchmark(const Request& request,
                                          const std::vector<std::string>& names,
                                          const std::vector<std::string>& ablation, int first_seed,
                                          int seeds);

}  // namespace cenote
