#pragma once

#include "cenote/drivers/checks/finding.hpp"
#include "cenote/drivers/files/log.hpp"

namespace cenote {

/// Checks a sample of the log against itself, and fills in `log.input` with what that settles.
std::vector<Finding> check_log(Log& log);

/// The first of the checks, since no odometry can be found for a scan without it.
std::optional<Finding> join_clocks(const LogHints& hints, InputConfig& input);

/// Says what was chosen as the log was opened, and then what was found.
void announce(const Log& log, const std::vector<Finding>& findings);

}  // namespace cenote
