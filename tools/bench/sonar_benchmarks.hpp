#pragma once

#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/settings/request.hpp"

namespace cenote {

/// Flies the submersible round the sinkhole on sonar, in whole laps, for at least `seconds`.
Facts run_dive_benchmark(const Request& request, double seconds);

/// Localises the submersible over the sea floor with each way of choosing headings.
std::vector<Facts> run_seabed_benchmark(const Request& request,
                                        const std::vector<std::string>& choices, int first_seed,
                                        int seeds);

}  // namespace cenote
