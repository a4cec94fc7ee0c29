#pragma once

#include "cenote/team/internal/sharing/messages.hpp"

namespace cenote::team {

/// The voxels of `own` around each place where it has come to contradict an `earlier` copy of
/// itself, or the teammates' map. `submap_from_own` places them in `submap`.
std::vector<Change> changes_to_share(const Octree& earlier, const Octree& own,
                                     const Octree& teammates, const SubmapId& submap,
                                     const Pose& submap_from_own);

MapPatch map_patch_of(const Change& change, const Pose& own_from_submap, double resolution);

}  // namespace cenote::team
