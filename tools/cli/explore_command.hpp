#pragma once

#include "cenote/tools/cli/request.hpp"
#include "cenote/tools/cli/settings.hpp"
#include "cenote/tools/report/facts.hpp"

namespace cenote {

/// Where a simulated robot starts. If `settings` leaves that or the tags' places open, they are
/// filled in.
Pose start_pose(const World& world, Settings& settings);

/// Runs one simulated exploration, writes its folder and returns its summary.
Facts explore(const Request& request);

}  // namespace cenote
