#pragma once

#include "cenote/planner/internal/company.hpp"
#include "cenote/planner/internal/frontiers.hpp"

namespace cenote {

/// Divides the frontiers with no bargaining: each is for the robot that is nearest to it over the
/// roadmap. One that is no longer heard has no share, so its work falls to the others.
class Territory {
 public:
  Territory(std::span<const Companion> others, const Roadmap& roadmap);

  /// Those of `clusters` that are this robot's. If none are, those that the others are farthest
  /// from reaching first.
  std::vector<Cluster> own(std::vector<Cluster> clusters, double view_range) const;

 private:
  Ways from_others_;
};

}  // namespace cenote
