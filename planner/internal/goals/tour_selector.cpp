#include "cenote/planner/internal/goals/tour_selector.hpp"

#include <tbb/parallel_for.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/planner/internal/goals/config.hpp"
#include "cenote/planner/internal/goals/view_choice.hpp"
#include "cenote/planner/internal/local/sample_vote.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {
namespace {

struct Option : ViewOption {
  std::optional<double> yaw = std::nullopt;  // if the vehicle cannot choose it
  double bonus = 0;
};

std::vector<Option> options_for(const Cluster& cluster, PlanningContext& context,
                                const std::optional<Goal>& current) {
  const double near = 0.6 * context.frontiers.gain().range();
  const auto is_near = [&](const Vector3& position) {
    return (position - cluster.view.position).norm() < near &&
           !context.frontiers.has_given_up_on(position);
  };
  const Box region =
      grown(Box(cluster.view.position).extend(context.navigator.root().position), near);
  const std::vector<RrtNode>& tree = context.tree =
      context.navigator.grow_tree(region, context.random);
  std::vector<size_t> nodes;
  for (size_t node = 1; node < tree.size(); ++node) {
    if (is_near(tree[node].position)) nodes.push_back(node);
  }
  std::vector<Option> options;
  for (const size_t node : strided(nodes, kTourSelector.nodes_scored))
    options.push_back({{path_to(tree, node)}, tree[node].yaw});
  if (auto path = context.navigator.path_to(cluster.view.position)) options.push_back({{*path}});
  if (current && current->view && is_near(current->place.position)) {
    if (auto path = context.navigator.path_to(current->place.position))
      options.push_back({{*path}, std::nullopt, kTourSelector.worth_changing});
  }
  return options;
}

// Best first, by gain discounted over the time to get there and on towards the next cluster.
void rank(std::vector<Option>& options, const Tour::Next& tour, const PlanningContext& context) {
  const ViewGain& gain = context.frontiers.gain();
  const PlanStart root = context.navigator.root();
  const double speed = context.config.vehicle.max_speed;
  tbb::parallel_for(size_t{0}, options.size(), [&](size_t i) {
    Option& option = options[i];
    const GainByHeading gain_around = gain.gain_around(context.map(), option.path.back());
    option.view =
        option.yaw ? gain_around.facing(*option.yaw) : gain_around.best(tour.cluster.view.focus);
    if (!gain.is_worth_a_trip(option.view)) return;
    option.path = context.navigator.tidied(option.path);
    const Vector3 first_mark = head_of(option.path, context.roadmap.spacing()).back();
    double travel =
        speed * time_to(option.view, length_of(option.path), first_mark, root, context.config);
    if (tour.onward)
      travel += kTourSelector.onward_share * (*tour.onward - option.view.position).norm();
    // A view that is no farther than it takes to stop costs the time of stopping.
    const double stopping = root.velocity.squaredNorm() / context.config.vehicle.max_acceleration;
    travel += 2 * std::max(stopping - length_of(option.path), 0.0);
    const double ample = 3.5 * core_radius(context.config.vehicle);
    const double cramp =
        context.config.vehicle.is_wheeled()
            ? 0
            : 1 - context.map().clearance(option.view.position, ample, Unknown::passes) / ample;
    option.utility = std::log(option.view.volume) - kTourSelector.cramp_cost * cramp -
                     kTourSelector.discount * travel / gain.range() + option.bonus;
  });
  std::erase_if(options, [&](const Option& option) { return !gain.is_worth_a_trip(option.view); });
  std::ranges::stable_sort(options, std::greater(), &Option::utility);
}

// A wheeled vehicle turns so slowly that it could circle between near views for ever.
bool must_keep_to(const Goal& goal, const PlanningContext& context) {
  const ViewGain& gain = context.frontiers.gain();
  const Vector3& place = goal.place.position;
  return context.config.vehicle.is_wheeled() && goal.view &&
         (place - context.navigator.root().position).norm() < gain.range() &&
         (goal.view->is_close_look() ||
          gain.is_worth_a_trip(gain.gain_around(context.map(), place).facing(goal.view->yaw)));
}

}  // namespace

std::optional<Goal> TourSelector::choose(PlanningContext& context,
                                         const std::optional<Goal>& current) {
  if (current && must_keep_to(*current, context)) return current;
  if (context.fresh_clusters().empty()) return std::nullopt;
  const Tour::Next tour =
      tour_.through(context.fresh_clusters(),
                    {context.roadmap, context.routes, context.navigator.root(), context.map(),
                     context.frontiers.gain().range(), context.seconds_left, context.random});
  const std::string first = "the first of " + std::to_string(tour.stops) + " stops on the tour";
  std::vector<Option> options;
  if (tour.cluster.distance <= kTourSelector.local_ranges * context.frontiers.gain().range())
    options = options_for(tour.cluster, context, current);
  rank(options, tour, context);
  if (options.empty()) return goal_of(tour.cluster.view, context, first);

  options.resize(std::min(kTourSelector.options_voted_on, options.size()));
  std::vector<Path> paths;
  for (const Option& option : options) paths.push_back(option.path);
  ViewChoice choice;
  context.hold_ballot(paths, [&](const Ballot& ballot) {
    choice = choose_view(std::vector<ViewOption>(options.begin(), options.end()), ballot,
                         context.frontiers.gain(), context.config.selection);
  });
  const size_t chosen = choice.option;
  Goal goal =
      goal_of(options[chosen].view, context,
              (chosen == 0 ? "the best view of " : "a view picked by its votes of ") + first);
  goal.decision.votes = chosen_first(choice.votes, chosen);
  goal.path = options[chosen].path;
  return goal;
}

}  // namespace cenote
