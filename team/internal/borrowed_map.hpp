#pragma once

#include "cenote/team/internal/errand.hpp"
#include "cenote/team/internal/layout.hpp"

namespace cenote::team {

/// Teammates' submaps, drawn in a robot's own frame one at a time. When one near the robot has
/// moved, all are drawn afresh, and the old drawing serves until the new one is whole.
class BorrowedMap {
 public:
  using Poses = std::map<SubmapId, Pose>;  ///< `own_from_submap`

  explicit BorrowedMap(double resolution) : shown_{Octree(resolution), {}} {}

  /// Returns whether there is more to draw. With no robot, every submap is near.
  bool update(const Poses& wanted, const Atlas& atlas, const std::optional<Vector3>& robot,
              bool in_background);
  const Octree& map() const { return shown_.map; }

 private:
  struct Drawing {
    Octree map;
    Poses poses;
  };

  bool is_out_of_date(const Poses& wanted, const std::optional<Vector3>& robot) const;

  Drawing shown_;
  std::optional<Drawing> next_;
  Errand<Drawing> drawing_;  // a copy of `next_`, or else of `shown_`, with one more submap
};

}  // namespace cenote::team
