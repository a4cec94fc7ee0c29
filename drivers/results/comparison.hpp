#pragma once

#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/files/file_io.hpp"
#include "cenote/octree/internal/changes.hpp"

namespace cenote {

/// Reads a run's map, or a .bt or .ot file. Throws `InputError` unless it has this voxel size.
/// A `resolution` of 0 accepts any.
Octree read_earlier_map(FilePath path, double resolution);

/// What has appeared or gone since an earlier map of the place, largest first and in the frame of
/// `map`. The earlier one is aligned first. If it fits nowhere, there is a warning and no change.
std::vector<MapChange> changes_since(const Octree& earlier, const Octree& map, Motion motion);

/// The text of changes.csv.
std::string change_table(std::span<const MapChange> changes);

}  // namespace cenote
