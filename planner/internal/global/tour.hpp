#pragma once

#include "cenote/planner/internal/global/frontiers.hpp"

namespace cenote {

/// Seconds to get to a view `distance` away by a path that first heads for `first_mark`.
double time_to(const View& view, double distance, const Vector3& first_mark, const PlanStart& root,
               const ExplorerConfig& config);

/// Orders the frontier clusters together with the unseen zones behind them, so that a region is
/// finished before the robot leaves it. It builds on its last answer, so that the robot does not
/// dither between two tours that are about as good.
class Tour {
 public:
  /// The start of a tour.
  struct Next {
    Cluster cluster;
    std::optional<Vector3> onward;  ///< the stop after it
    size_t stops = 0;
  };
  struct Inputs {
    const Roadmap& roadmap;
    const ShortestPaths& routes;  ///< from the root
    PlanStart root;
    const Octree& map;
    double range = 0;  ///< m within which the sensor's gain is scored
    double seconds_left = kUnreachable;
    Random random;
  };

  explicit Tour(const ExplorerConfig& config) : config_(config) {}

  /// There must be a cluster. If there are very many, only the nearest are visited.
  Next through(std::vector<Cluster> clusters, const Inputs& inputs);

  void archive(Archive& archive);

 private:
  std::vector<size_t> as_before(std::span<const Vector3> places) const;
  void keep_to_last_choice(std::vector<size_t>& order, std::span<const Cluster> clusters,
                           double spacing) const;

  ExplorerConfig config_;
  std::vector<Vector3> last_;  // the places of the stops, in order
};

}  // namespace cenote
