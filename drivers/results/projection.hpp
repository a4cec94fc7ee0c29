#pragma once

#include "cenote/octree/octree.hpp"

namespace cenote {

/// What lies along one line of sight through the map.
struct Sightline {
  float free = 0;      ///< voxels, on average over the pixel
  float occupied = 0;  ///< voxels of upright surface, on average over the pixel
  /// m; of the highest ground with room above it, or failing that, of the lowest free voxel
  float height = std::numeric_limits<float>::infinity();
  bool has_ground = false;
};

/// The map flattened along z or y, into square pixels of one or more voxels.
struct Projection {
  Eigen::Vector2d corner = Eigen::Vector2d::Zero();  ///< m
  double pixel = 1;                                  ///< m
  Eigen::Vector2i size = Eigen::Vector2i::Ones();
  std::vector<Sightline> lines{1};

  const Sightline& at(int column, int row) const { return lines[row * size.x() + column]; }
};

struct MapViews {
  Box bounds{Vector3::Zero()};  ///< of the known voxels, less a few strays
  Projection top;
  Projection side;
};

MapViews project(const Octree& map, int most_pixels);
/// Views of nothing, a little larger than a box.
MapViews blank_views(const Box& box, int most_pixels);

}  // namespace cenote
