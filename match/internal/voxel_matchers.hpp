#pragma once

#include "cenote/core/internal/random.hpp"
#include "cenote/octree/octree.hpp"

namespace cenote {

// Each refines `target_from_source` from a guess that must be close.

/// Point-to-point ICP, with a cap on the distance of a pair that shrinks from ten voxels to two.
Pose icp(const std::vector<Vector3>& target, const std::vector<Vector3>& source, Pose guess,
         double voxel, Motion motion);

/// One point at the centre of each occupied voxel.
std::vector<Vector3> occupied_centres(const Octree& map);

/// Inverse compositional Lucas-Kanade on blurred occupancy, coarse to fine. It never tilts.
Pose lucas_kanade(const Octree& target, const Octree& source, Pose guess, Motion motion);
/// Lucas-Kanade on ten random regions that both maps occupy, taking the median of each coordinate.
Pose lucas_kanade_by_regions(const Octree& target, const Octree& source, Pose guess, Motion motion,
                             Random random);

/// The sum of log(p q + (1 - p)(1 - q)) over the voxels that both maps know, less that of chance.
double match_score(const Octree& target, const Octree& source, const Pose& target_from_source);

}  // namespace cenote
