#pragma once

#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/settings/request.hpp"

namespace cenote {

/// The peak memory of this process so far.
double peak_megabytes();

/// Flies a simulated robot along a fixed route, `laps` times, and runs SLAM on what it senses.
/// Writes trajectory.tum and truth.tum if the request has an output folder.
Facts run_drive_benchmark(const Request& request, const std::string& route_file, int laps);

}  // namespace cenote
