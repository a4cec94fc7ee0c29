#pragma once

#include "cenote/octree/internal/archiving.hpp"
#include "cenote/octree/internal/tree.hpp"
#include "cenote/segslam/internal/submaps/placements.hpp"

namespace cenote {

/// A map that is redrawn from keyframes lacks what only the scans between them saw, and a planner
/// would go and look again. This copies that from the old map, wherever it is clear how the old map
/// has moved.
class GapFiller {
 public:
  GapFiller() = default;
  /// `places` are those of the keyframes in the old map.
  GapFiller(Octree old_map, const Placements& before, const Placements& after,
            const std::vector<AnchoredPoint>& places);

  bool is_done() const { return blocks_.empty(); }
  /// Writes only unknown voxels, and so faintly that one look overrules them.
  void fill(Octree& map, size_t most_blocks);

  void archive(Archive& archive);

 private:
  struct Move {
    Vector3 place;
    Pose new_from_old;
  };

  std::optional<Voxel> shift_at(const Vector3& point) const;

  Octree old_map_ = blank_map();
  std::vector<Move> moves_;
  std::vector<Block> blocks_;  // of the old map, still to do
};

}  // namespace cenote
