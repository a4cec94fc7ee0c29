#include "cenote/segslam/map_sample.hpp"

namespace cenote {

Octree MapSample::fused(const std::optional<Box>& window) const {
  Octree result(pieces.front().map.resolution());
  for (const Piece& piece : pieces) result.merge(piece.map, piece.world_from_map, window);
  return result;
}

}  // namespace cenote
