#pragma once

#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/settings/request.hpp"

namespace cenote {

/// Explores in `count` random trials, with the request's settings on top of each one's own, and
/// counts how they ended. Each gets a line on standard error, with the flags that repeat it.
Facts run_safety_benchmark(const Request& request, int first, int count);

}  // namespace cenote
