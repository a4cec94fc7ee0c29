#pragma once

#include <span>

#include "cenote/core/frame.hpp"

namespace cenote {

/// How far from a guess to look, each way.
struct SearchWindow {
  double horizontal = 0;  ///< m
  double vertical = 0;    ///< m
  double yaw = 0;         ///< rad; pi is all the way round
  /// With no reason to prefer a large overlap, every place that fits without conflict is a rival.
  bool seeks_all_places = false;
};

/// Tries every shift, and every turn about the target's z axis through the source's origin, that
/// the window allows: first on a grid coarse enough to be quick, then around the best few on finer
/// ones, down to `finest_cell` (m). Returns distinct `target_from_source` poses, best first.
std::vector<Pose> correlative_search(std::span<const Vector3> target, std::span<const Point> source,
                                     const Pose& guess, const SearchWindow& window,
                                     double finest_cell);

}  // namespace cenote
