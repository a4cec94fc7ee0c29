#pragma once

#include "cenote/drivers/files/log.hpp"

namespace cenote {

/// A folder of tables with no scans, of one robot or of a team. It has twenty frames a second.
std::unique_ptr<Log> open_scanless_folder(const FilePath& folder, const LogOptions& options);

}  // namespace cenote
