#include "cenote/planner/internal/global/tour.hpp"

#include <numeric>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/global/config.hpp"
#include "cenote/planner/internal/global/tour_order.hpp"
#include "cenote/planner/internal/global/unseen_zones.hpp"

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
  return distances;
}

// Between the clusters and then the zones, through the unseen too.
Eigen::MatrixXd distances_with(const UnseenZones& unseen, const std::vector<Cluster>& clusters,
                               const Roadmap& roadmap) {
  const auto first_zone = std::ssize(clusters);
  const auto count = first_zone + std::ssize(unseen.zones);
  Eigen::MatrixXd distances = Eigen::MatrixXd::Constant(count, count, kUnreachable);
  distances.topLeftCorner(first_zone, first_zone) = distances_between(clusters, roadmap);
  distances.diagonal().setZero();
  const auto link = [&](ptrdiff_t from, const Vector3& place, size_t zone) {
    const ptrdiff_t to = first_zone + static_cast<ptrdiff_t>(zone);
    distances(from, to) = distances(to, from) =
        kTour.unseen_detour * (unseen.zones[zone].centre - place).norm();
  };
  for (ptrdiff_t i = 0; i < first_zone; ++i) {
    if (const std::optional<size_t> zone = unseen.behind[i].zone)
      link(i, clusters[i].view.position, *zone);
  }
  for (ptrdiff_t i = first_zone; const UnseenZones::Zone& zone : unseen.zones) {
    for (const size_t neighbour : zone.neighbours) link(i, zone.centre, neighbour);
    ++i;
  }
  for (ptrdiff_t via = 0; via < count; ++via) {
    for (ptrdiff_t to = 0; to < count; ++to) {
      const double onward = distances(via, to);
      distances.col(to) = distances.col(to).array().min(distances.col(via).array() + onward);
    }
  }
  return distances;
}

// The clusters, and then the zones that need a visit of their own.
struct Stops {
  std::vector<ptrdiff_t> indices;  // among the clusters and all zones
  std::vector<Vector3> places;
  std::vector<double> volumes;  // m³ that each promises

  void add(size_t index, const Vector3& place, double volume) {
    indices.push_back(static_cast<ptrdiff_t>(index));
    places.push_back(place);
    volumes.push_back(volume);
  }
};

Stops stops_of(const std::vector<Cluster>& clusters, const UnseenZones& unseen, double range) {
  Stops stops;
  std::vector<bool> is_shown(unseen.zones.size(), false);
  for (size_t i = 0; i < clusters.size(); ++i) {
    const View& view = clusters[i].view;
    const std::optional<size_t> zone = unseen.behind[i].zone;
    const bool shows =
        zone && (view.position - unseen.zones[*zone].centre).norm() < kTour.shown_ranges * range;
    const double behind = shows ? unseen.zones[*zone].volume : zone ? 0 : unseen.behind[i].volume;
    stops.add(i, view.focus, view.volume + behind / 2);
    if (shows) is_shown[*zone] = true;
  }
  double largest = 0;
  for (const UnseenZones::Zone& zone : unseen.zones) largest = std::max(largest, zone.volume);
  for (size_t i = 0; i < unseen.zones.size(); ++i) {
    const UnseenZones::Zone& zone = unseen.zones[i];
    if (!is_shown[i] && zone.volume >= kTour.least_zone_share * largest)
      stops.add(clusters.size() + i, zone.centre, zone.volume);
  }
  return stops;
}

}  // namespace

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
  return std::max(
      time, kTour.turning_overrun * std::abs(wrapped(view.yaw - root.yaw)) / vehicle.max_yaw_rate);
}

std::vector<size_t> Tour::as_before(std::span<const Vector3> places) const {
  std::vector<ptrdiff_t> ranks;
  for (const Vector3& place : places) {
    const auto gap = [&](const Vector3& earlier) { return (earlier - place).squaredNorm(); };
    ranks.push_back(std::ranges::min_element(last_, {}, gap) - last_.begin());
  }
  std::vector<size_t> order(places.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](size_t stop) { return ranks[stop]; });
  return order;
}

// The nearest clusters change as the robot moves, and with them the best tour, so it could shuttle
// between two for ever. A first stop that is still there therefore gives way only to a nearer one.
void Tour::keep_to_last_choice(std::vector<size_t>& order, std::span<const Cluster> clusters,
                               double spacing) const {
  if (last_.empty()) return;
  const auto kept = std::ranges::find_if(order, [&](size_t stop) {
    return stop < clusters.size() &&
           (clusters[stop].view.focus - last_.front()).norm() < kTour.same_stop * spacing;
  });
  if (kept != order.end() && clusters[*kept].distance < clusters[order.front()].distance)
    std::rotate(order.begin(), kept, kept + 1);
}

Tour::Next Tour::through(std::vector<Cluster> clusters, const Inputs& inputs) {
  clusters.resize(std::min(clusters.size(), kTour.most_stops));
  const double speed = config_.vehicle.max_speed;
  const UnseenZones unseen =
      unseen_zones(inputs.map, clusters, config_.bounds, kZones.side_ranges * inputs.range);
  const Stops stops = stops_of(clusters, unseen, inputs.range);

  const auto count = std::ssize(stops.indices);
  constexpr double kNever = 1e6;  // s, since a tour starts at a cluster
  TourProblem problem{
      Eigen::VectorXd::Constant(count, kNever),
      distances_with(unseen, clusters, inputs.roadmap)(stops.indices, stops.indices) / speed,
      Eigen::VectorXd::Zero(count)};
  for (ptrdiff_t i = 0; i < std::ssize(clusters); ++i) {
    const Cluster& cluster = clusters[i];
    const Vector3& first_mark =
        inputs.roadmap.position_of(inputs.routes.route_to(cluster.node).front());
    problem.from_start[i] =
        time_to(cluster.view, cluster.distance, first_mark, inputs.root, config_);
  }
  const std::vector<size_t> greedy = nearest_first(problem);
  // With too little time to finish, what counts is to see much soon.
  if (std::isfinite(inputs.seconds_left) &&
      (std::ranges::any_of(unseen.behind, &UnseenZones::Behind::is_open_ended) ||
       kTour.usual_overrun * problem.cost_of(greedy) > inputs.seconds_left)) {
    problem.urgency = Eigen::Map<const Eigen::VectorXd>(stops.volumes.data(), count);
    problem.urgency *= kTour.urgency / problem.urgency.sum();
  }

  std::vector<size_t> order = as_before(stops.places);
  const auto first =
      std::ranges::find_if(order, [&](size_t stop) { return stop < clusters.size(); });
  std::rotate(order.begin(), first, first + 1);
  problem.from_start[static_cast<ptrdiff_t>(order.front())] -=
      kTour.worth_changing * inputs.roadmap.spacing() / speed;
  order = improved(problem, order, kTour.restarts, inputs.random);
  const std::vector<size_t> fresh = improved(problem, greedy);
  if (problem.cost_of(fresh) < problem.cost_of(order)) order = fresh;

  keep_to_last_choice(order, clusters, inputs.roadmap.spacing());

  last_.clear();
  for (const size_t stop : order) last_.push_back(stops.places[stop]);
  Next next{clusters[order.front()], std::nullopt, order.size()};
  if (order.size() > 1)
    next.onward = order[1] < clusters.size() ? clusters[order[1]].view.position : last_[1];
  return next;
}

}  // namespace cenote
