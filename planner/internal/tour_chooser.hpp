#pragma once

#include "cenote/planner/internal/strategy.hpp"
#include "cenote/planner/internal/tour.hpp"

namespace cenote {

/// Plans on two levels: a tour orders the frontier clusters, and once the first of them is near, an
/// RRT finds the best view of it.
class TourChooser : public GoalChooser {
 public:
  explicit TourChooser(const ExplorerConfig& config) : tour_(config) {}

  std::optional<Goal> choose(Situation& now, const std::optional<Goal>& current) override;

  void archive(Archive& archive) override;

 private:
  Tour tour_;
};

}  // namespace cenote
