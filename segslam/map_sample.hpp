#pragma once

#include "cenote/octree/octree.hpp"

namespace cenote {

/// One way that the world may be: a version of each of some segments, chained end to start.
struct MapSample {
  struct Piece {
    Octree map;
    Pose world_from_map;
  };

  std::vector<Piece> pieces;  ///< newest first; never empty

  /// All pieces added into one map in the world's frame, or only the part around `window`.
  Octree fused(const std::optional<Box>& window = std::nullopt) const;
};

}  // namespace cenote
