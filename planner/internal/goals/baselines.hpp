#pragma once

#include "cenote/planner/internal/goals/goal_selector.hpp"

namespace cenote {

/// After Yamauchi (1997): goes to the nearest frontier cluster, until that has been seen.
class NearestFrontier : public GoalSelector {
 public:
  std::optional<Goal> choose(PlanningContext& context, const std::optional<Goal>& current) override;
};

/// After Bircher et al. (2016): takes the first edge of the RRT branch whose views, each facing at
/// random and discounted by distance, add up to the most. The rest of the branch competes in the
/// next round. Where the original would grow its tree without end, this goes to the nearest
/// frontier.
class NextBestView : public GoalSelector {
 public:
  std::optional<Goal> choose(PlanningContext& context, const std::optional<Goal>& current) override;

  void archive(Archive& archive) override;

 private:
  std::vector<RrtNode> tree_with_last_branch(PlanningContext& context) const;

  NearestFrontier fallback_;
  std::vector<RrtNode> rest_of_branch_;
};

}  // namespace cenote
