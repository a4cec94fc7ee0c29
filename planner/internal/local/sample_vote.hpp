#pragma once

#include "cenote/planner/explorer.hpp"
#include "cenote/segslam/internal/samples/warp.hpp"

namespace cenote {

/// The radius of a sphere about the vehicle's origin that no obstacle may enter.
double core_radius(const Vehicle& vehicle);

/// How far (m) from a path an obstacle can matter to the vehicle.
double checked_radius(const ExplorerConfig& config, double resolution);

/// Whether an option that succeeds in so many of `count` samples counts as safe.
inline bool is_robust(int votes, int count) { return 10 * votes > 7 * count; }

/// For each of `count` samples, whether a sphere can move along the path in it. Only obstacles
/// count against a path. With no warps, every sample is the map itself.
std::vector<bool> successes(const Path& path, const Octree& map, const std::vector<Warp>& warps,
                            size_t count, double radius);

/// Which option the rule picks, given their votes out of `count` and in order of preference.
/// Nothing if none is of the kind that the rule asks for.
std::optional<size_t> select(std::span<const int> votes, int count, Selection rule);

/// The votes with the chosen option's first.
std::vector<int> chosen_first(std::vector<int> votes, size_t chosen);

}  // namespace cenote
