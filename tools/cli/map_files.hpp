#pragma once

#include "cenote/drivers/files/file_io.hpp"
#include "cenote/tools/report/scene.hpp"

namespace cenote {

/// Writes map.bt, map.ply, map.png and report.html. Returns what the summary must add about them.
Facts write_map_files(const FilePath& folder, const Scene& scene, const std::string& caption);

}  // namespace cenote
