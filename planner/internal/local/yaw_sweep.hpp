#pragma once

#include "cenote/planner/internal/local/view_gain.hpp"

namespace cenote {

/// The next moments of a flight, over which a narrow sensor's yaw is free.
struct SweepProblem {
  /// A yaw that should be faced by some time, unless that would lose much.
  struct Deadline {
    double yaw;
    double seconds;
    bool is_kept = false;  ///< from then on
  };

  Path places;  ///< where the vehicle will be, one `step` after another
  double step;  ///< s
  double yaw;   ///< rad, now
  double max_yaw_rate;
  double width;  ///< rad, of the view
  std::vector<Deadline> deadlines = {};
};

/// The yaw to turn to now, so that the views from all the places together take in the most unseen
/// space. What is about to fall behind therefore comes before what will still show later. Nothing
/// if there is nothing to see.
std::optional<double> best_sweep(const SweepProblem& problem, const ViewGain& gain,
                                 const Octree& map);

}  // namespace cenote
