#pragma once

#include "cenote/drivers/files/file_io.hpp"
#include "cenote/octree/octree.hpp"

namespace cenote {

struct HeightBand {
  double lowest = 0;  ///< m
  double highest = 0;
};

/// Five voxels around the middle height of the free space.
HeightBand middle_band(const Octree& map);

/// Writes the map that ROS's map server loads. A cell is occupied if any voxel of the band is, and
/// otherwise free if any is.
void write_grid_map(const FilePath& image, const FilePath& yaml, const Octree& map,
                    const HeightBand& band);

}  // namespace cenote
