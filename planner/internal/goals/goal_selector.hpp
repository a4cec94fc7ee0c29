#pragma once

#include "cenote/planner/internal/global/frontier_allocation.hpp"
#include "cenote/planner/internal/goals/ballot.hpp"
#include "cenote/segslam/internal/belief.hpp"

namespace cenote {

/// The inputs to a choice of goal.
struct PlanningContext {
  const ExplorerConfig& config;
  const Sensing& sensing;
  const Belief& belief;
  Navigator& navigator;
  const Roadmap& roadmap;
  Frontiers& frontiers;
  const ShortestPaths& routes;  ///< from the navigator's root
  Random random;
  Pose world_from_body;                ///< of the point that paths are for
  std::vector<double>& ballot_ms;      ///< for each ballot whose samples differed
  bool is_held_by_risk = false;        ///< no path from here has been safe
  double seconds_left = kUnreachable;  ///< until the time limit
  std::optional<FrontierAllocation> allocation = std::nullopt;  ///< in a team
  std::vector<Decision> notes = {};                             ///< decisions that lead to no goal
  std::optional<std::vector<Cluster>> clusters = {};            ///< kept by `fresh_clusters`
  std::vector<RrtNode> tree = {};                               ///< the last that was grown
  std::vector<Box> changed = {};  ///< where the world is no longer as it was first mapped

  const Octree& map() const { return navigator.map(); }
  Vector3 position_of(const AnchoredPoint& anchored) const {
    return belief.placements().position_of(anchored);
  }
  /// The frontier clusters that are this robot's, with the nearest scored against the
  /// newest map.
  const std::vector<Cluster>& fresh_clusters();
  /// Draws map samples around the paths, fuses them, and passes the ballot to `vote`.
  void hold_ballot(std::span<const Path> paths,
                   const std::function<void(const Ballot&)>& vote) const;
};

struct Goal {
  Decision decision;
  AnchoredPoint place;
  std::optional<View> view = std::nullopt;  ///< if it is somewhere to look from
  Path path = {};                           ///< from the root, if the choice has found one already
};

Goal goal_of(const View& view, const PlanningContext& context, std::string reason);
Goal goal_at(const Vector3& position, const PlanningContext& context, std::string action,
             std::string reason);

/// Chooses where to go.
class GoalSelector {
 public:
  virtual ~GoalSelector() = default;
  /// Asked whenever there is no goal, and every so often with the `current` one, which it may
  /// return to keep it. Nothing means that there is nothing left to see.
  virtual std::optional<Goal> choose(PlanningContext& context,
                                     const std::optional<Goal>& current) = 0;

  /// Whatever it remembers between choices.
  virtual void archive(Archive& /*archive*/) {}
};

std::unique_ptr<GoalSelector> make_goal_selector(const ExplorerConfig& config);

}  // namespace cenote
