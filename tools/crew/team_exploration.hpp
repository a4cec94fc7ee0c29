#pragma once

#include "cenote/tools/cli/saved_run.hpp"
#include "cenote/tools/report/facts.hpp"

namespace cenote {

/// `cenote explore --robots N`. Returns the summary. `saved` may be null.
Facts explore_as_team(const Request& request, Settings settings, SavedRun* saved);

}  // namespace cenote
