#pragma once

#include "cenote/core/internal/point_tree.hpp"
#include "cenote/octree/octree.hpp"
#include "cenote/segslam/internal/submaps/placements.hpp"

namespace cenote {

/// How the parts of a map move from one solution of the pose graph to the next.
class MapMotion {
 public:
  MapMotion() = default;
  /// `places` are those of the keyframes before.
  MapMotion(const Placements& before, const Placements& after,
            std::span<const AnchoredPoint> places);

  /// In whole voxels of this side (m). Nothing if the keyframes around the point move differently.
  std::optional<Voxel> shift_at(const Vector3& point, double voxel) const;

  void archive(Archive& archive);

 private:
  struct Move {
    Vector3 place;
    Pose new_from_old;
    Vector3 so_far = Vector3::Zero();  // m by which earlier solutions have moved it
  };

  void index_places();

  std::vector<Move> moves_;
  PointTree places_{{}};
};

}  // namespace cenote
