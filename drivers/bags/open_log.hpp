#pragma once

#include "cenote/drivers/files/log.hpp"

namespace cenote {

/// Opens a bag, a CARMEN log, a sonar's table or a folder of scans.
///
/// A table of poses with a row for each scan gives its odometry, and its time if the table has
/// times. With any other number of rows, the poses are interpolated to the scans' own times.
std::unique_ptr<Log> open_log(const FilePath& path, const LogOptions& options = {});

/// The odometry.txt, .tum or .csv that goes with a folder of scans, if there is one that fits it.
FilePath odometry_beside(const FilePath& path, const LogOptions& options);

}  // namespace cenote
