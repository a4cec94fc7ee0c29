#pragma once

#include "cenote/octree/internal/archiving.hpp"
#include "cenote/octree/internal/tree.hpp"
#include "cenote/segslam/internal/samples/map_motion.hpp"

namespace cenote {

/// A map that is being redrawn lacks what its far keyframes saw, and what only the scans between
/// keyframes did. This copies that from the old map, wherever it is clear how the old map has
/// moved.
class GapFiller {
 public:
  GapFiller() = default;
  GapFiller(Octree old_map, MapMotion motion);

  bool is_done() const { return blocks_.empty(); }
  /// Free space goes only into unknown voxels, so faintly that one hit overrules it. Obstacles go
  /// wherever the map is not yet sure of free space.
  void fill(Octree& map, size_t most_blocks);

  void archive(Archive& archive);

 private:
  void fill_cell(Octree& map, const Block& cell) const;

  Octree old_map_ = blank_map();
  MapMotion motion_;
  std::vector<Block> blocks_;  // of the old map, still to do; those of one cell are together
};

}  // namespace cenote
