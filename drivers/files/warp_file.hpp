#pragma once

#include "cenote/drivers/files/file_io.hpp"
#include "cenote/segslam/internal/samples/warp.hpp"

namespace cenote {

/// A row for each place and sample: the place, the sample's number, and how the sample shifts and
/// turns the map there.
void write_warps(const FilePath& path, const std::vector<Warp>& warps);
std::vector<Warp> read_warps(const FilePath& path);

}  // namespace cenote
