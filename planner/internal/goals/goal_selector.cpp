#include "cenote/planner/internal/goals/goal_selector.hpp"

#include <set>

#include "cenote/planner/internal/goals/active_selector.hpp"
#include "cenote/planner/internal/goals/baselines.hpp"
#include "cenote/planner/internal/goals/config.hpp"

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
