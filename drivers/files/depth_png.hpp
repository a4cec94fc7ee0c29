#pragma once

#include "cenote/drivers/files/beams.hpp"
#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

/// Reads a 16-bit grey PNG that has `scale` units in a metre.
DepthImage read_depth_png(const FilePath& path, double scale);

}  // namespace cenote
