#include "cenote/planner/internal/strategy.hpp"

#include <set>

#include "cenote/planner/internal/active_chooser.hpp"
#include "cenote/planner/internal/baselines.hpp"

namespace cenote {

const std::vector<Cluster>& Situation::fresh_clusters() {
  constexpr int kMostRounds = 4;
  constexpr size_t kConfirmed = 6;
  if (clusters) return *clusters;
  const auto own_clusters = [&] {
    std::vector<Cluster> all = frontiers.clusters(ways);
    return territory ? territory->own(std::move(all), frontiers.gain().range()) : all;
  };
  clusters = own_clusters();
  std::set<size_t> confirmed;
  for (int round = 0; round < kMostRounds; ++round) {
    std::vector<size_t> nodes;
    for (const Cluster& cluster :
         std::span(*clusters).first(std::min(kConfirmed, clusters->size()))) {
      if (confirmed.insert(cluster.node).second) nodes.push_back(cluster.node);
    }
    const bool all_hold = frontiers.confirm(nodes, map());
    clusters = own_clusters();
    if (all_hold) break;
  }
  return *clusters;
}

Goal goal_of(const View& view, const Situation& now, std::string reason) {
  Goal goal = goal_at(view.position, now, "explore", std::move(reason));
  goal.decision.gain = view.volume;
  goal.view = view;
  return goal;
}

Goal goal_at(const Vector3& position, const Situation& now, std::string action,
             std::string reason) {
  return {{0, std::move(action), position, 0, {}, std::move(reason)},
          now.belief.placements().tether(position)};
}

std::unique_ptr<GoalChooser> make_chooser(const ExplorerConfig& config) {
  if (config.strategy == Strategy::nearest_frontier) return std::make_unique<NearestFrontier>();
  if (config.strategy == Strategy::next_best_view) return std::make_unique<NextBestView>();
  if (config.strategy == Strategy::gain) return std::make_unique<TourChooser>(config);
  return std::make_unique<ActiveChooser>(config);
}

}  // namespace cenote
