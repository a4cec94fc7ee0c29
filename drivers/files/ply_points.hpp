#pragma once

#include "cenote/core/pose.hpp"
#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

/// The vertices of a PLY file, as text or binary in either byte order.
std::vector<Vector3> read_ply_points(const FilePath& path);

}  // namespace cenote
