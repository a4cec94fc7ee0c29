#pragma once

#include "cenote/planner/internal/global/frontiers.hpp"
#include "cenote/planner/internal/global/teammates.hpp"

namespace cenote {

/// Divides the frontiers with no bargaining: each is for the robot that is nearest to it over the
/// roadmap. One that is no longer heard has no share, so its work falls to the others.
class FrontierAllocation {
 public:
  FrontierAllocation(std::span<const Teammate> others, const Roadmap& roadmap);

  /// The clusters that are this robot's. If none are, those that the others are farthest
  /// from reaching first.
  std::vector<Cluster> own(std::vector<Cluster> clusters, double view_range) const;

 private:
  ShortestPaths from_others_;
};

}  // namespace cenote
