#pragma once

#include "cenote/planner/internal/global/frontiers.hpp"

namespace cenote::team {

/// Finds what is left to see in a team's map, with a robot's own roadmap and frontiers.
class ViewFinder {
 public:
  /// `start` is where one of the robots is.
  ViewFinder(const ExplorerConfig& robot, double resolution, const Vector3& start);

  /// Takes the newest map, and works in some more of what has changed.
  void update(const Octree& map);
  bool is_settled() const { return roadmap_.is_settled() && updates_ > kWarmUp; }
  /// The nearest view from a robot that looks at none of the places that others are going to.
  std::optional<Vector3> next_view(const Vector3& robot, std::span<const Vector3> claimed);
  /// A robot has been there, or has failed to get there.
  void mark_done(const Vector3& view);

 private:
  static constexpr size_t kWarmUp = 10;

  ExplorerConfig config_;
  std::unique_ptr<Navigator> navigator_;
  Pose start_;
  Placements placements_;  // which never change, since the map is redrawn where submaps move
  Roadmap roadmap_;
  Frontiers frontiers_;
  Octree map_;
  size_t updates_ = 0;
};

}  // namespace cenote::team
