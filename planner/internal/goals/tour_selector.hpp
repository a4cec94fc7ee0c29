#pragma once

#include "cenote/planner/internal/global/tour.hpp"
#include "cenote/planner/internal/goals/goal_selector.hpp"

namespace cenote {

/// Plans on two levels: a tour orders the frontier clusters, and once the first of them is near, an
/// RRT finds the best view of it.
class TourSelector : public GoalSelector {
 public:
  explicit TourSelector(const ExplorerConfig& config) : tour_(config) {}

  std::optional<Goal> choose(PlanningContext& context, const std::optional<Goal>& current) override;

  void archive(Archive& archive) override;

 private:
  Tour tour_;
};

}  // namespace cenote
