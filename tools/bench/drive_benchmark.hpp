#pragma once

#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/settings/request.hpp"

namespace cenote {

/// The peak memory of this process so far.
double peak_megabytes();

struct Drive {
  std::string route;  ///< a file, or "sinkhole-tour" for a route that depends on the seed
  int laps = 1;
  std::optional<double> length;  ///< m, at which the route is cut short
};

/// Flies a simulated robot along a fixed route, and runs SLAM on what it senses. The scans do not
/// depend on SLAM's settings. Writes trajectory.tum and truth.tum if the request has a folder.
Facts run_drive_benchmark(const Request& request, const Drive& drive);

}  // namespace cenote
