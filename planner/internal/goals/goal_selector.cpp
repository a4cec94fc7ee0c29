#include "cenote/planner/internal/goals/goal_selector.hpp"

#include <set>

#include "cenote/core/internal/stopwatch.hpp"
#include "cenote/planner/internal/goals/active_selector.hpp"
#include "cenote/planner/internal/goals/baselines.hpp"
#include "cenote/planner/internal/goals/config.hpp"
#include "cenote/planner/internal/local/sample_vote.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {

const std::vector<Cluster>& PlanningContext::fresh_clusters() {
  if (clusters) return *clusters;
  const auto own_clusters = [&] {
    std::vector<Cluster> all = frontiers.clusters(routes);
    return allocation ? allocation->own(std::move(all), frontiers.gain().range()) : all;
  };
  clusters = own_clusters();
  std::set<size_t> confirmed;
  for (int round = 0; round < kClusterCheck.most_rounds; ++round) {
    std::vector<size_t> nodes;
    for (const Cluster& cluster :
         std::span(*clusters).first(std::min(kClusterCheck.confirmed, clusters->size()))) {
      if (confirmed.insert(cluster.node).second) nodes.push_back(cluster.node);
    }
    const bool all_hold = frontiers.confirm(nodes, map());
    clusters = own_clusters();
    if (all_hold) break;
  }
  return *clusters;
}

void PlanningContext::hold_ballot(std::span<const Path> paths,
                                  const std::function<void(const Ballot&)>& vote) const {
  const Stopwatch watch;
  const double voxel = map().resolution();
  const double radius = checked_radius(config, voxel);
  std::vector<Vector3> places;
  for (const Path& path : paths)
    std::ranges::copy(subdivided(path, kBallot.place_voxels * voxel), std::back_inserter(places));
  const auto is_in_sight = [&](const Vector3& point) {
    const SensorView& view = sensing.view;
    const Vector3 offset = point - world_from_body.translation();
    if (offset.norm() < radius) return true;
    const double bearing = std::atan2(offset.y(), offset.x()) - yaw_of(world_from_body) - view.yaw;
    const double elevation = std::atan2(offset.z(), offset.head<2>().norm());
    return offset.norm() < std::min(kBallot.sight_voxels * voxel, config.view.range) &&
           std::abs(wrapped(bearing)) <= view.width / 2 &&
           (config.vehicle.is_wheeled() || (elevation >= view.low && elevation <= view.high));
  };
  const Ballot ballot(navigator,
                      config.map_samples > 1 ? belief.samples_around(places, config.map_samples)
                                             : std::vector<MapSample>(),
                      config.map_samples, paths, radius, is_in_sight, changed);
  vote(ballot);
  if (ballot.is_contested()) ballot_ms.push_back(1e3 * watch.seconds());
}

Goal goal_of(const View& view, const PlanningContext& context, std::string reason) {
  Goal goal = goal_at(view.position, context, "explore", std::move(reason));
  goal.decision.gain = view.volume;
  goal.view = view;
  return goal;
}

Goal goal_at(const Vector3& position, const PlanningContext& context, std::string action,
             std::string reason) {
  return {{0, std::move(action), position, 0, {}, std::move(reason)},
          context.belief.placements().anchored(position)};
}

std::unique_ptr<GoalSelector> make_goal_selector(const ExplorerConfig& config) {
  if (config.strategy == Strategy::nearest_frontier) return std::make_unique<NearestFrontier>();
  if (config.strategy == Strategy::next_best_view) return std::make_unique<NextBestView>();
  if (config.strategy == Strategy::gain) return std::make_unique<TourSelector>(config);
  return std::make_unique<ActiveSelector>(config);
}

}  // namespace cenote
