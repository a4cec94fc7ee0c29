#include "cenote/planner/internal/global/roadmap.hpp"

#include <queue>

#include "cenote/octree/internal/storage.hpp"
#include "cenote/planner/internal/global/config.hpp"
#include "cenote/planner/internal/space/safe_voxels.hpp"

namespace cenote {
namespace {

// A number that changes when the known or the occupied voxels around a point do.
int evidence_around(const Octree& map, const Vector3& point) {
  const Block middle = block_of(map.voxel_at(point));
  EvidenceTree::Finder tree(OctreeStorage::of(map).evidence);
  int sum = 0;
  for_each_in({middle.array() - 2, middle.array() + 2}, [&](const Block& block) {
    const Handle leaf = tree.find(block);
    if (leaf == kNothing) return;
    sum += is_uniform(leaf) ? kBrickVoxels
                            : count_of(signs_of(leaf).known) + count_of(signs_of(leaf).occupied);
  });
  return sum;
}

}  // namespace

std::vector<size_t> ShortestPaths::route_to(size_t node) const {
  std::vector<size_t> route{node};
  while (previous[route.back()] != route.back()) route.push_back(previous[route.back()]);
  std::ranges::reverse(route);
  return route;
}

Roadmap::Roadmap(double resolution) : spacing_(kRoadmap.spacing_voxels * resolution) {}

Voxel Roadmap::cell_of(const Vector3& point) const {
  return (point / (3 * spacing_)).array().floor().cast<int>();
}

std::vector<size_t> Roadmap::near(const Vector3& point, double radius) const {
  std::vector<size_t> found;
  const auto consider = [&](size_t node) {
    if ((position_of(node) - point).squaredNorm() <= radius * radius) found.push_back(node);
  };
  const Eigen::AlignedBox3i cells(cell_of(point.array() - radius), cell_of(point.array() + radius));
  if ((cells.sizes().cast<double>().array() + 1).prod() * 8 > static_cast<double>(nodes_.size())) {
    for (size_t node = 0; node < nodes_.size(); ++node) consider(node);
    return found;
  }
  for_each_in(cells, [&](const Voxel& cell) {
    if (const auto entry = cells_.find(cell); entry != cells_.end())
      std::ranges::for_each(entry->second, consider);
  });
  return found;
}

size_t Roadmap::add(const AnchoredPoint& anchored) {
  cells_[cell_of(anchored.position)].push_back(nodes_.size());
  due_.push_back(nodes_.size());
  nodes_.push_back({anchored});
  return nodes_.size() - 1;
}

void Roadmap::relocate(size_t node, const AnchoredPoint& anchored) {
  std::erase(cells_[cell_of(position_of(node))], node);
  cells_[cell_of(anchored.position)].push_back(node);
  nodes_[node].anchored = anchored;
}

void Roadmap::carry(const Placements& placements) {
  for (size_t node = 0; node < nodes_.size(); ++node) {
    AnchoredPoint anchored = nodes_[node].anchored;
    placements.carry(anchored);
    relocate(node, anchored);
  }
}

void Roadmap::mark_due(size_t node) {
  if (!std::exchange(nodes_[node].is_due, true)) due_.push_back(node);
}

void Roadmap::penalise(std::span<const size_t> route, double spacings) {
  for (const size_t node : route) {
    mark_due(node);
    nodes_[node].penalty += spacings * spacing_;
  }
}

bool Roadmap::has_changed(size_t node, const Octree& map, int voxels) const {
  return std::abs(evidence_around(map, position_of(node)) - nodes_[node].evidence_when_linked) >=
         voxels;
}

void Roadmap::notice_changes(const Octree& map, const Vector3& around, double range) {
  for (const size_t node : near(around, range + spacing_)) {
    if (nodes_[node].is_due ||
        node % kRoadmap.updates_for_a_round != updates_ % kRoadmap.updates_for_a_round)
      continue;
    if (has_changed(node, map,
                    updates_ - nodes_[node].linked_at >= kRoadmap.long_ago ? kRoadmap.small_change
                                                                           : kRoadmap.large_change))
      mark_due(node);
  }
}

void Roadmap::notice_small_changes(const Octree& map, const Vector3& around, double range) {
  for (const size_t node : near(around, range + spacing_)) {
    if (has_changed(node, map, kRoadmap.small_change)) mark_due(node);
  }
}

std::vector<Roadmap::Surroundings> Roadmap::update(Navigator& navigator,
                                                   const Placements& placements, double range,
                                                   size_t most_nodes) {
  ++updates_;
  const Vector3 vehicle = navigator.root().position;
  notice_changes(navigator.map(), vehicle, range);
  if (nodes_.empty() || updates_ % kRoadmap.updates_between_seeds == 0) {
    const auto [reach, edges] = search_from(navigator, vehicle);
    if (edges.empty() && !reach.points.empty())
      add(placements.anchored(reach.points.front().position));
  }

  std::vector<Surroundings> found_around;
  while (!due_.empty() && found_around.size() < most_nodes) {
    // Waiting counts for something, so that distant nodes get their turn.
    const auto next = std::ranges::min_element(due_, {}, [&](size_t node) {
      const size_t waited = std::min<size_t>(updates_ - nodes_[node].linked_at, 100);
      return (position_of(node) - vehicle).norm() / static_cast<double>(waited + 1);
    });
    const size_t node = *next;
    due_.erase(next);
    found_around.push_back(link(node, navigator, placements));
  }
  return found_around;
}

Roadmap::Surroundings Roadmap::relink(size_t node, Navigator& navigator,
                                      const Placements& placements) {
  std::erase(due_, node);
  return link(node, navigator, placements);
}

std::pair<Reach, std::vector<Roadmap::Edge>> Roadmap::search_from(Navigator& navigator,
                                                                  const Vector3& point) const {
  const std::vector<size_t> neighbours = near(point, kRoadmap.search_radius * spacing_);
  Path targets;
  for (const size_t node : neighbours) targets.push_back(position_of(node));
  Reach reach = navigator.reach(point, kRoadmap.search_radius * spacing_, targets);
  std::vector<Edge> edges;
  for (size_t i = 0; i < neighbours.size(); ++i) {
    if (reach.to_targets[i] < kUnreachable) edges.push_back({neighbours[i], reach.to_targets[i]});
  }
  return {std::move(reach), std::move(edges)};
}

std::vector<Roadmap::Edge> Roadmap::edges_from(Navigator& navigator, const Vector3& point) const {
  return search_from(navigator, point).second;
}

Roadmap::Surroundings Roadmap::link(size_t node, Navigator& navigator,
                                    const Placements& placements) {
  const auto room_nearby = [&](const Reach::ReachablePoint& reachable) {
    return reachable.distance <= 0.6 * spacing_ ? reachable.room : 0;
  };
  // A node is born at the edge of the known, and moves into the open once there is any.
  const Reach close = navigator.reach(position_of(node), 0.6 * spacing_, {&position_of(node), 1});
  if (!close.points.empty()) {
    const Reach::ReachablePoint best = std::ranges::max(close.points, {}, room_nearby);
    if (close.to_targets[0] == kUnreachable ||
        best.room > close.points[0].room + kRoadmap.much_roomier)
      relocate(node, placements.anchored(best.position, nodes_[node].anchored.scan));
  }
  const Vector3 position = position_of(node);
  auto [reach, edges] = search_from(navigator, position);

  Surroundings surroundings{node, {}, reach.meets_unseen_ground};
  if (!reach.points.empty()) surroundings.points.push_back(position);
  std::ranges::stable_sort(reach.points, std::greater(), &Reach::ReachablePoint::room);
  for (const Reach::ReachablePoint& reachable : reach.points) {
    const auto is_within = [&](const Vector3& other, double spacings) {
      return (other - reachable.position).norm() < spacings * spacing_;
    };
    if (reachable.distance <= kRoadmap.own_radius * spacing_ && !is_within(position, 0.25))
      surroundings.points.push_back(reachable.position);
    if (reachable.distance > kRoadmap.farthest_new_node * spacing_ ||
        is_within(position, kRoadmap.least_gap))
      continue;
    const auto covers = [&](const Edge& edge) {
      return is_within(position_of(edge.to), kRoadmap.least_gap);
    };
    if (std::ranges::none_of(edges, covers))
      edges.push_back({add(placements.anchored(reachable.position)), reachable.distance});
  }
  set_edges(node, std::move(edges));
  nodes_[node].is_due = false;
  nodes_[node].linked_at = updates_;
  nodes_[node].evidence_when_linked = evidence_around(navigator.map(), position);
  return surroundings;
}

void Roadmap::set_edges(size_t node, std::vector<Edge> edges) {
  const auto leads_here = [&](const Edge& edge) { return edge.to == node; };
  std::erase_if(edges, leads_here);
  for (const Edge& old : nodes_[node].edges) std::erase_if(nodes_[old.to].edges, leads_here);
  for (const Edge& edge : edges) nodes_[edge.to].edges.push_back({node, edge.length});
  nodes_[node].edges = std::move(edges);
}

std::span<const size_t> Roadmap::head_of(std::span<const size_t> route, double length) const {
  for (size_t next = 1; next < route.size(); ++next) {
    const std::vector<Edge>& edges = nodes_[route[next - 1]].edges;
    const auto edge = std::ranges::find(edges, route[next], &Edge::to);
    length -= edge != edges.end() ? edge->length : spacing_;
    if (length < 0) return route.first(std::max<size_t>(next, 2));
  }
  return route;
}

ShortestPaths Roadmap::shortest_paths_from(std::span<const Edge> sources) const {
  ShortestPaths routes{std::vector(nodes_.size(), kUnreachable), std::vector<size_t>(nodes_.size()),
                       std::vector<size_t>(nodes_.size())};
  using Queued = std::pair<double, size_t>;
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> queue;
  const auto offer = [&](size_t node, double distance, size_t previous, size_t source) {
    if (distance >= routes.distances[node]) return;
    routes.distances[node] = distance;
    routes.previous[node] = previous;
    routes.sources[node] = source;
    queue.emplace(distance, node);
  };
  for (size_t i = 0; i < sources.size(); ++i)
    offer(sources[i].to, sources[i].length, sources[i].to, i);
  while (!queue.empty()) {
    const auto [distance, node] = queue.top();
    queue.pop();
    if (distance > routes.distances[node]) continue;
    // Most of the time goes on waiting for the edges.
    if (!queue.empty()) __builtin_prefetch(nodes_[queue.top().second].edges.data());
    for (const Edge& edge : nodes_[node].edges)
      offer(edge.to, distance + nodes_[node].penalty + edge.length, node, routes.sources[node]);
  }
  return routes;
}

}  // namespace cenote
