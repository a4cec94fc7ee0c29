#pragma once

#include "cenote/drivers/files/file_io.hpp"
#include "cenote/octree/octree.hpp"

namespace cenote {

/// A .bt or .ot map, or a state file.
bool is_map_file(const FilePath& path);
/// Reads such a file, or a run's folder.
Octree read_map(const FilePath& path);

}  // namespace cenote
