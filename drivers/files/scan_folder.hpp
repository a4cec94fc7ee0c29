#pragma once

#include "cenote/drivers/files/log.hpp"

namespace cenote {

/// Point clouds or depth images, in the folder itself or in its `scans/`, `velodyne/` or `depth/`.
std::unique_ptr<Log> open_scan_folder(const FilePath& folder, const LogOptions& options);

/// The scans of one E57 file.
std::unique_ptr<Log> open_survey_log(const FilePath& path);

bool has_scans(const FilePath& folder);

}  // namespace cenote
