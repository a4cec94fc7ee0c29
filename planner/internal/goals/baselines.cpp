#include "cenote/planner/internal/goals/baselines.hpp"

#include <tbb/parallel_for.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/goals/config.hpp"

namespace cenote {

std::optional<Goal> NearestFrontier::choose(PlanningContext& context,
                                            const std::optional<Goal>& current) {
  if (current) return current;
  const std::vector<Cluster>& clusters = context.fresh_clusters();
  if (clusters.empty()) return std::nullopt;
  return goal_of(clusters.front().view, context, "the nearest frontier");
}

std::vector<RrtNode> NextBestView::tree_with_last_branch(PlanningContext& context) const {
  const Box region =
      grown(Box(context.navigator.root().position), 2 * context.frontiers.gain().range());
  std::vector<RrtNode> tree = context.tree = context.navigator.grow_tree(region, context.random);
  for (RrtNode& node : tree) node.yaw = node.yaw.value_or(context.random.uniform(-kPi, kPi));
  size_t parent = 0;
  for (RrtNode node : rest_of_branch_) {
    node.parent = std::exchange(parent, tree.size());
    tree.push_back(node);
  }
  return tree;
}

std::optional<Goal> NextBestView::choose(PlanningContext& context,
                                         const std::optional<Goal>& current) {
  const double voxel = context.map().resolution();
  // The next edge is planned before the vehicle has to slow down for the end of this one.
  if (current && (context.navigator.root().position - current->place.position).norm() > 2 * voxel)
    return current;

  const std::vector<RrtNode> tree = tree_with_last_branch(context);
  const ViewGain& gain = context.frontiers.gain();
  std::vector<View> views(tree.size());
  tbb::parallel_for(size_t{0}, tree.size(), [&](size_t node) {
    views[node] =
        gain.gain_around(context.map(), tree[node].position).facing(tree[node].yaw.value());
  });
  std::vector<double> distances(tree.size(), 0);
  std::vector<double> sums(tree.size(), 0);
  for (size_t node = 1; node < tree.size(); ++node) {
    const size_t parent = tree[node].parent;
    distances[node] = distances[parent] + (tree[node].position - tree[parent].position).norm();
    const double volume =
        gain.is_worth_a_trip(views[node]) && !context.frontiers.has_given_up_on(tree[node].position)
            ? views[node].volume
            : 0;
    sums[node] =
        sums[parent] + volume * std::exp(-kNextBestView.discount * distances[node] * 0.1 / voxel);
  }
  size_t node = std::ranges::max_element(sums) - sums.begin();
  rest_of_branch_.clear();
  if (node == 0) return fallback_.choose(context, current);

  for (; distances[tree[node].parent] >= kNextBestView.edge_voxels * voxel;
       node = tree[node].parent)
    rest_of_branch_.insert(rest_of_branch_.begin(), tree[node]);
  Goal goal = goal_of(views[node], context, "the first edge of the best branch");
  if (!gain.is_worth_a_trip(views[node])) goal.view.reset();
  return goal;
}

}  // namespace cenote
