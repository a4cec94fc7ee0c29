#pragma once

#include "cenote/planner/internal/local/rrt.hpp"
#include "cenote/planner/internal/space/terrain.hpp"

namespace cenote {

// A wheeled vehicle's path has a point for every small step. It reverses where the path doubles
// back.

/// The margin (m) that paths from this pose start with, which is no more than it has.
double margin_at(Terrain& terrain, const RrtNode& pose);

/// Which way a vehicle that starts at `yaw` faces on each leg of a path.
std::vector<double> headings_along(const Path& path, double yaw);
/// Whether it can stand on every leg with this margin.
bool can_drive(Terrain& terrain, const Path& path, double yaw, double margin);

/// Grows a tree by picking a node, a distance and a curvature, and driving that arc in small steps.
std::vector<RrtNode> grow_arcs(Terrain& terrain, const RrtNode& root, const Box& region,
                               int iterations, Random random);

/// Arcs, forwards and backwards, that end near `goal`. The search looks no farther from the goal
/// than `longest` (m), and tries at most `most_states`.
std::optional<Path> arcs_between(Terrain& terrain, const RrtNode& start, const Vector3& goal,
                                 double longest, size_t most_states);

}  // namespace cenote
