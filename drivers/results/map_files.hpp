#pragma once

#include "cenote/drivers/files/file_io.hpp"
#include "cenote/drivers/results/reporter.hpp"

namespace cenote {

/// Writes map.bt and map.ply, and with a reporter map.png and report.html. Returns what the summary
/// must add about them.
Facts write_map_files(const FilePath& folder, const Scene& scene, const std::string& caption,
                      const Reporter* reporter);

/// Writes the last track as trajectory.tum and the others by their labels, or each teammate's into
/// a folder of its own.
void write_tracks(const FilePath& folder, const std::vector<Track>& tracks);

}  // namespace cenote
