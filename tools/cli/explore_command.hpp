#pragma once

#include "cenote/tools/cli/facts.hpp"
#include "cenote/tools/cli/request.hpp"

namespace cenote {

/// Runs one simulated exploration, writes its folder and returns its summary.
Facts explore(const Request& request);

}  // namespace cenote
