#pragma once

#include "cenote/drivers/files/log.hpp"

namespace cenote {

/// One point cloud a scan, in natural order (2 before 10), numbered from 0 for their times.
std::unique_ptr<Log> open_scan_folder(const FilePath& folder);

}  // namespace cenote
