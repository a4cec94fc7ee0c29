#pragma once

#include "cenote/planner/internal/goals/goal_selector.hpp"

namespace cenote {

/// Goes to landmarks that were sighted from too far off to be identified. The robot closes in on
/// each until it is, and gives up on those that it cannot reach or read.
class LandmarkSearch {
 public:
  static bool is_own(const std::optional<Goal>& goal);

  /// Takes sightings in the world. Returns whether they call for another goal.
  bool note(std::span<const Sighting> sightings, const Placements& placements);
  /// A goal that shows a target; nothing if none is waiting near the roadmap. `time` is in seconds.
  std::optional<Goal> choose(PlanningContext& context, const std::optional<Goal>& current,
                             double time);

  void archive(Archive& archive);

 private:
  struct Target {
    AnchoredPoint place;
    double sigma = 0;  // m
    int approaches = 0;
    bool is_open = true;
  };

  std::vector<Target> targets_;
  size_t pursued_ = 0;
  double deadline_ = 0;  // s
};

}  // namespace cenote
