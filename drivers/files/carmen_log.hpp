#pragma once

#include "cenote/drivers/files/log.hpp"

namespace cenote {

/// Reads the ROBOTLASER1 lines of a CARMEN log or, if it has none, the FLASER lines. The body is
/// the robot, whose wheel odometry the lines hold, and each scan has its ipc time. If the log is
/// damaged, it has one more frame after the last good one, which throws.
std::unique_ptr<Log> open_carmen_log(const FilePath& path);

}  // namespace cenote
