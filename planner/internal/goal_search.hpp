#pragma once

#include <unordered_set>

#include "cenote/core/internal/random.hpp"
#include "cenote/planner/internal/view_gain.hpp"
#include "cenote/planner/internal/wavefront.hpp"

namespace cenote {

struct Candidate {
  View view;
  Path path;           ///< from the search's root
  double utility = 0;  ///< gain, discounted by the time to get there
};

/// The state that the vehicle will be in where a new plan takes over.
struct Root {
  Vector3 position;
  Vector3 velocity;
  double yaw;
};

/// Looks for views that are worth a trip, and remembers which are not.
class GoalSearch {
 public:
  GoalSearch(const ExplorerConfig& config, double resolution);

  /// The best few nodes of an RRT around the root, best first.
  std::vector<Candidate> nearby(const FreeSpace& space, const Root& root, Random random) const;

  struct Distant {
    std::vector<Candidate> candidates;  ///< the best few of the nearest, best first
    size_t places = 0;                  ///< searched; none if the vehicle cannot move at all
    size_t given_up = 0;                ///< worth a trip, but trips there kept failing
  };
  /// Searches all reachable space if it has to.
  Distant anywhere(const FreeSpace& space, const Root& root);

  ViewGain& gain() { return gain_; }
  void note_failure(const View& view) { failures_.push_back(view.position); }

 private:
  bool has_given_up_on(const Vector3& position) const;
  double utility_of(const View& view, double distance, const Vector3& first_leg,
                    const Root& root) const;

  ExplorerConfig config_;
  double resolution_;
  ViewGain gain_;
  std::vector<Vector3> failures_;
  // Gain hardly ever rises as the map fills in, so a place without any is not scored again.
  std::unordered_set<Voxel, VoxelHash> exhausted_;
};

}  // namespace cenote
