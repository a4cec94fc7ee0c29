#pragma once

#include "cenote/team/internal/sharing/cells.hpp"
#include "cenote/team/internal/sharing/submap_database.hpp"

namespace cenote::team {

/// An island is a set of submaps whose places among each other are known. It is named after the
/// submap in whose robot's frame it lies, or is `kWorld`.
struct Placed {
  SubmapId island;
  Pose island_from_submap = Pose::Identity();
};

using Layout = std::map<SubmapId, Placed>;

void transfer(Archive& archive, Placed& placed);

/// Hangs each submap that has no place yet from the one before it. Returns those that it placed.
std::vector<SubmapId> place_new_submaps(const SubmapDatabase& database, Layout& layout);

/// The one that a joint map shows: the world, or else that which holds most of the submaps of the
/// robot with the highest priority.
SubmapId main_island(const SubmapDatabase& database, const Layout& layout);

/// Counts the islands that have a map.
size_t island_count(const SubmapDatabase& database, const Layout& layout);

/// How far (m) a move takes the walls around a submap.
double displacement(const Pose& before, const Pose& after, double resolution);

/// The shared maps of one island, fused. It depends on nothing but those and their poses.
Octree fused_map(const SubmapDatabase& database, const Layout& layout, const SubmapId& island,
                 double resolution);
/// Decodes a submap. Corrupt bytes give no cells.
Cells cells_from(const Bytes& bytes);

}  // namespace cenote::team
