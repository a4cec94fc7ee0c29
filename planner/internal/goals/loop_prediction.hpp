#pragma once

#include "cenote/planner/internal/goals/goal_selector.hpp"

namespace cenote {

/// A guess that the unseen space beyond a frontier is like a stretch that was travelled before.
struct PredictedLoop {
  std::vector<size_t> segments;
  Pose new_from_old;
  Path path;  ///< the old track, from known space through the unseen and into known space again
};

/// Tries stretches of earlier segments at a cluster, each slightly perturbed, and returns those
/// that would lead to a place that is now a long way round.
std::vector<PredictedLoop> predict_loops(const Cluster& cluster,
                                         std::span<const Belief::Visit> visits,
                                         PlanningContext& context);

/// In how many map samples the path hits nothing, and comes out where it is predicted to.
int votes_for(const PredictedLoop& loop, const PlanningContext& context);

/// Whether the vehicle could take the path if the guess were right.
bool is_drivable(const PredictedLoop& loop, const PlanningContext& context);

/// Adds a guess to a map around `window`. Its obstacles count in full, but its free space only
/// faintly, so that it opens no known wall.
Octree with_predicted_segment(Octree map, Octree guess, const Pose& map_from_guess,
                              const Box& window);

}  // namespace cenote
