#pragma once

#include "cenote/octree/internal/weighted_fusion.hpp"
#include "cenote/team/internal/sharing/background_task.hpp"
#include "cenote/team/internal/sharing/layout.hpp"

namespace cenote::team {

/// Teammates' submaps, drawn in a robot's own frame one at a time. When one near the robot has
/// moved, all are traced afresh, and the old map serves until the new one is whole.
class TeammatesMap {
 public:
  using Poses = std::map<SubmapId, Pose>;  ///< `own_from_submap`

  explicit TeammatesMap(double resolution) : shown_{WeightedFusion(resolution), {}} {}

  /// Returns whether there is more to draw. With no robot, every submap is near.
  bool update(const Poses& wanted, const SubmapDatabase& database,
              const std::optional<Vector3>& robot, bool in_background);
  const Octree& map() const { return shown_.fusion.map(); }

 private:
  struct TracedMap {
    WeightedFusion fusion;
    Poses poses;
  };

  bool is_out_of_date(const Poses& wanted, const std::optional<Vector3>& robot) const;

  TracedMap shown_;
  std::optional<TracedMap> next_;
  BackgroundTask<TracedMap>
      traced_;  // a copy of `next_`, or else of `shown_`, with one more submap
};

}  // namespace cenote::team
