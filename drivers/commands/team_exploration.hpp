#pragma once

#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/runs/saved_run.hpp"

namespace cenote {

/// `cenote explore --robots N`. Returns the summary. `saved` may be null.
Facts explore_as_team(const Request& request, Settings settings, SavedRun* saved);

}  // namespace cenote
