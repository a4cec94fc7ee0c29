#pragma once

#include "cenote/planner/internal/global/frontiers.hpp"

namespace cenote {

/// Stops to be put in order. Times are in seconds.
struct TourProblem {
  Eigen::VectorXd from_start;
  Eigen::MatrixXd between;
  Eigen::VectorXd urgency;  ///< what each second until a stop is reached adds to the cost

  double cost_of(std::span<const size_t> order) const;
};

/// Improves an order by moving and reversing runs of stops, until neither helps.
std::vector<size_t> improved(const TourProblem& problem, std::vector<size_t> order);

/// Seconds to get to a view `distance` away by a path that first heads for `first_mark`.
double time_to(const View& view, double distance, const Vector3& first_mark, const PlanStart& root,
               const ExplorerConfig& config);

/// Orders frontier clusters so that all are soon visited, and the large ones sooner. It builds on
/// its last answer, so that the robot does not dither between two tours that are about as good.
class Tour {
 public:
  explicit Tour(const ExplorerConfig& config) : config_(config) {}

  /// The tour. It visits only the nearest clusters, if there are very many.
  std::vector<Cluster> through(std::vector<Cluster> clusters, const Roadmap& roadmap,
                               const ShortestPaths& routes, const PlanStart& root,
                               const Octree& map);

  void archive(Archive& archive);

 private:
  std::vector<size_t> as_before(const std::vector<Cluster>& clusters) const;

  ExplorerConfig config_;
  std::vector<Vector3> last_;  // the foci, in order
};

}  // namespace cenote
