#pragma once

#include "cenote/octree/internal/surface_tree.hpp"
#include "cenote/octree/octree.hpp"

namespace cenote {

/// A scan's hits, sorted into surface cells once for the many maps whose poses for it hardly
/// differ.
class SurfaceStamp {
 public:
  /// `hits` must outlive it.
  SurfaceStamp(std::span<const Point> hits, const Pose& map_from_sensor, double resolution);

  /// As `Octree::insert_surface`, but from a pose near the stamp's, a hit may go to the next cell.
  void add_to(Octree& map, const Pose& map_from_sensor) const;

 private:
  std::span<const Point> hits_;
  Pose map_from_sensor_;
  Octree sorted_;
  std::vector<std::pair<Block, PatchView>> patches_;  // of that
  double reach_ = 0;                                  // voxels
};

}  // namespace cenote
