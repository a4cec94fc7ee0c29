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

/// A cell is occupied if any voxel of the band is, and otherwise free if any is.
struct GridMap {
  static constexpr char kOccupied = 100;
  static constexpr char kFree = 0;
  static constexpr char kUnknown = static_cast<char>(-1);

  Eigen::Vector2d origin;  ///< m, of the first cell's corner
  Eigen::Vector2i size;
  std::string cells;  ///< row by row, from the least y
};
/// Throws `InputError` if the map holds nothing in the band.
GridMap grid_of(const Octree& map, const HeightBand& band);

/// Writes the map that ROS's map server loads.
void write_grid_map(const FilePath& image, const FilePath& yaml, const Octree& map,
                    const HeightBand& band);

}  // namespace cenote
