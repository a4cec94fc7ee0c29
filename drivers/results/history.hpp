#pragma once

#include "cenote/planner/explorer.hpp"

namespace cenote {

class Archive;

/// What the robot had in mind at one scan. Points are in its body's frame, so that they stay with
/// it when a loop closure moves the trajectory.
struct Moment {
  size_t scan = 0;
  Points particles;
  Points tree = {};  ///< both ends of each edge
  Points path = {};
  Points frontiers = {};
  Points rivals = {};  ///< where else it may be, by closures that are still undecided
};

/// A few hundred moments, evenly spread over a run of any length.
class History {
 public:
  /// Each of these two calls takes note only now and then.
  void note_belief(size_t scan, Slam& slam);
  void note_plan(size_t scan, const Slam& slam, const Explorer& explorer, const Path& path);

  const std::vector<Moment>& moments() const { return moments_; }
  void archive(Archive& archive);

 private:
  std::vector<Moment> moments_;
  size_t stride_ = 4;  // scans
};

}  // namespace cenote
