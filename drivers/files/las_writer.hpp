#pragma once

#include <span>

#include "cenote/core/pose.hpp"
#include "cenote/drivers/files/file_io.hpp"

namespace cenote {

/// Writes LAS 1.2 to the millimetre, with the code of a projected coordinate system in metres.
/// There must be a point.
void write_las(const FilePath& path, std::span<const Vector3> points, int epsg_code);

}  // namespace cenote
