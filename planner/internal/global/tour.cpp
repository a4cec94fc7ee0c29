#include "cenote/planner/internal/global/tour.hpp"

#include <numeric>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/global/config.hpp"
#include "cenote/planner/internal/space/open_borders.hpp"

namespace cenote {
namespace {

// One search from all clusters at once gives the distances between neighbours, which are the ones
// that a good tour uses. The others go by way of those.
Eigen::MatrixXd distances_between(const std::vector<Cluster>& clusters, const Roadmap& roadmap) {
  const auto count = std::ssize(clusters);
  std::vector<Roadmap::Edge> sources;
  Eigen::MatrixXd distances(count, count);
  for (ptrdiff_t i = 0; i < count; ++i) {
    sources.push_back({clusters[i].node, 0});
    for (ptrdiff_t j = 0; j < count; ++j)
      distances(i, j) = clusters[i].distance + clusters[j].distance;
  }
  const ShortestPaths routes = roadmap.shortest_paths_from(sources);
  for (size_t node = 0; node < roadmap.nodes().size(); ++node) {
    for (const Roadmap::Edge& edge : roadmap.nodes()[node].edges) {
      double& known = distances(static_cast<ptrdiff_t>(routes.sources[node]),
                                static_cast<ptrdiff_t>(routes.sources[edge.to]));
      known = std::min(known, routes.distances[node] + edge.length + routes.distances[edge.to]);
    }
  }
  for (ptrdiff_t via = 0; via < count; ++via) {
    for (ptrdiff_t i = 0; i < count; ++i) {
      for (ptrdiff_t j = 0; j < count; ++j)
        distances(i, j) = std::min(distances(i, j), distances(i, via) + distances(via, j));
    }
  }
  return distances;
}

std::vector<size_t> nearest_first(const TourProblem& problem) {
  std::vector<size_t> order(problem.from_start.size());
  std::iota(order.begin(), order.end(), 0);
  for (auto next = order.begin(); next != order.end(); ++next) {
    std::iter_swap(next, std::ranges::min_element(next, order.end(), {}, [&](ptrdiff_t stop) {
                     return next == order.begin()
                                ? problem.from_start[stop]
                                : problem.between(static_cast<ptrdiff_t>(next[-1]), stop);
                   }));
  }
  return order;
}

}  // namespace

double TourProblem::cost_of(std::span<const size_t> order) const {
  double time = 0;
  double waiting = 0;
  ptrdiff_t last = -1;
  for (const size_t each : order) {
    const auto stop = static_cast<ptrdiff_t>(each);
    time += last < 0 ? from_start[stop] : between(last, stop);
    waiting += urgency[stop] * time;
    last = stop;
  }
  return time + waiting;
}

std::vector<size_t> improved(const TourProblem& problem, std::vector<size_t> order) {
  double cost = problem.cost_of(order);
  std::vector<size_t> trial;
  double before = kUnreachable;
  for (int round = 0; round < kTour.most_rounds && cost < std::exchange(before, cost); ++round) {
    for (ptrdiff_t first = 0; first < std::ssize(order); ++first) {
      for (ptrdiff_t end = first + 2; end <= std::ssize(order); ++end) {
        const auto attempt = [&](auto&& change) {
          trial = order;
          change(trial.begin() + first, trial.begin() + end);
          const double changed = problem.cost_of(trial);
          if (changed >= cost - 1e-9) return;
          cost = changed;
          order.swap(trial);
        };
        attempt([](auto from, auto to) { std::reverse(from, to); });
        attempt([](auto from, auto to) { std::rotate(from, from + 1, to); });
        attempt([](auto from, auto to) { std::rotate(from, to - 1, to); });
      }
    }
  }
  return order;
}

double time_to(const View& view, double distance, const Vector3& first_mark, const PlanStart& root,
               const ExplorerConfig& config) {
  const Vehicle& vehicle = config.vehicle;
  const Vector3 direction = (first_mark - root.position).normalized();
  const double travel = distance / vehicle.max_speed;
  if (vehicle.is_wheeled()) {
    const double turn = std::abs(wrapped(std::atan2(direction.y(), direction.x()) - root.yaw));
    return travel + std::max(2 * turn * vehicle.turn_radius / vehicle.max_speed,
                             turn / vehicle.max_yaw_rate);
  }
  const Vector3 change = root.velocity.norm() * direction - root.velocity;
  const double time = travel + change.norm() / vehicle.max_acceleration;
  if (config.view.is_all_round()) return time;
  return std::max(time, std::abs(wrapped(view.yaw - root.yaw)) / vehicle.max_yaw_rate);
}

std::vector<size_t> Tour::as_before(const std::vector<Cluster>& clusters) const {
  std::vector<ptrdiff_t> ranks;
  for (const Cluster& cluster : clusters) {
    const auto gap = [&](const Vector3& focus) {
      return (focus - cluster.view.focus).squaredNorm();
    };
    ranks.push_back(std::ranges::min_element(last_, {}, gap) - last_.begin());
  }
  std::vector<size_t> order(clusters.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](size_t stop) { return ranks[stop]; });
  return order;
}

std::vector<Cluster> Tour::through(std::vector<Cluster> clusters, const Roadmap& roadmap,
                                   const ShortestPaths& routes, const PlanStart& root,
                                   const Octree& map) {
  if (clusters.empty()) return {};
  clusters.resize(std::min(clusters.size(), kTour.most_stops));
  const double speed = config_.vehicle.max_speed;
  const double large_room = 1e5 * std::pow(map.resolution(), 3);
  const auto count = std::ssize(clusters);
  TourProblem problem{Eigen::VectorXd(count), distances_between(clusters, roadmap) / speed,
                      Eigen::VectorXd(count)};
  for (ptrdiff_t i = 0; i < count; ++i) {
    const Cluster& cluster = clusters[i];
    const std::vector<size_t> route = routes.route_to(cluster.node);
    problem.from_start[i] =
        time_to(cluster.view, cluster.distance, roadmap.position_of(route.front()), root, config_);
    const View& view = cluster.view;
    problem.urgency[i] =
        view.volume + unseen_beyond(map, view.focus, (view.focus - view.position).normalized(),
                                    config_.bounds, large_room) /
                          2;
  }
  problem.urgency *= kTour.urgency / problem.urgency.sum();

  std::vector<size_t> order = as_before(clusters);
  problem.from_start[static_cast<ptrdiff_t>(order.front())] -=
      kTour.worth_changing * roadmap.spacing() / speed;
  order = improved(problem, order);
  const std::vector<size_t> fresh = improved(problem, nearest_first(problem));
  if (problem.cost_of(fresh) < problem.cost_of(order)) order = fresh;

  std::vector<Cluster> tour;
  last_.clear();
  for (const size_t stop : order) last_.push_back(tour.emplace_back(clusters[stop]).view.focus);
  return tour;
}

}  // namespace cenote
