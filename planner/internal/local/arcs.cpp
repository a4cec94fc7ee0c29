#include "cenote/planner/internal/local/arcs.hpp"

#include <unordered_set>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/local/config.hpp"
#include "cenote/planner/internal/space/ground_flood.hpp"

namespace cenote {
namespace {

// The rest of the steering is kept for corrections.
double sharpest_curvature(const Vehicle& vehicle) { return 0.8 / vehicle.turn_radius; }

// Near its start less margin will do, so that a vehicle that is too close to something can leave.
struct Departure {
  Vector3 position;
  double margin;  // m

  double margin_for(const Vector3& point, const Terrain& terrain) const {
    const double way = (point - position).norm();
    if (way > terrain.vehicle().length / 2) return terrain.margin();
    return std::min(margin + kArcSearch.leaving_gain * way,
                    kArcSearch.leaving_share * terrain.margin());
  }
};

std::optional<RrtNode> step_from(const RrtNode& from, double distance, double curvature,
                                 const Departure& departure, Terrain& terrain) {
  const double heading = from.yaw.value() + distance * curvature / 2;
  const Vector3 half = Vector3(std::cos(heading), std::sin(heading), 0) * distance / 2;
  const double margin = departure.margin_for(from.position + half, terrain);
  const std::optional<Vector3> middle = terrain.stand(from.position + half, heading, margin);
  if (!middle) return std::nullopt;
  return RrtNode{*middle + half, 0, from.yaw.value() + distance * curvature};
}

// Hybrid A*: states are continuous, and each tile and heading is expanded once.
class ArcSearch {
 public:
  ArcSearch(Terrain& terrain, const RrtNode& start, double margin, const GroundFlood& to_goal,
            double distance)
      : terrain_(terrain),
        to_goal_(to_goal),
        departure_{start.position, margin},
        tree_{start},
        states_{{0, 0, distance}} {
    queue_.emplace(0, 0);
  }

  std::optional<Path> run(const Vector3& goal, size_t most_states) {
    while (!queue_.empty() && closed_.size() < most_states) {
      const size_t node = queue_.top().second;
      queue_.pop();
      if ((tree_[node].position - goal).norm() < 2 * terrain_.tile_size())
        return path_to(tree_, node);
      if (!closed_.insert(key_of(tree_[node])).second) continue;
      for (const int direction : {1, -1}) {
        for (const double steering : {0.0, -0.4, 0.4, -1.0, 1.0}) drive(node, direction, steering);
      }
    }
    return std::nullopt;
  }

  // After a search that has failed: whether the vehicle could hardly move at all.
  bool is_wedged() const { return closed_.size() < kArcSearch.wedged_states; }

 private:
  struct State {
    double cost;  // m
    int direction;
    double left;  // m to the goal
  };
  using Queued = std::pair<double, size_t>;

  Voxel key_of(const RrtNode& node) const {
    Voxel key = terrain_.key_of(terrain_.tile_at(node.position), node.position.z());
    key.z() = key.z() * (kArcSearch.sectors + 1) +
              static_cast<int>((wrapped(*node.yaw) + kPi) * kArcSearch.sectors / (2 * kPi));
    return key;
  }

  void drive(size_t from, int direction, double steering) {
    const Vehicle& vehicle = terrain_.vehicle();
    const double stride = terrain_.tile_size();
    State state = states_[from];
    if (state.direction == -direction) state.cost += 2 * vehicle.length;
    state.direction = direction;
    for (int i = 0; i < kArcSearch.steps; ++i) {
      std::optional<RrtNode> next =
          step_from(tree_[from], direction * stride, steering * sharpest_curvature(vehicle),
                    departure_, terrain_);
      if (!next) return;
      next->parent = std::exchange(from, tree_.size());
      state.cost +=
          stride * (direction > 0 ? 1 : kArcSearch.reverse_cost) * (1 + 0.1 * std::abs(steering));
      // The flood keeps to whole tiles, and the vehicle need not.
      const double left = to_goal_.distance_to(next->position);
      state.left = std::isfinite(left) ? left : state.left + stride;
      tree_.push_back(*next);
      states_.push_back(state);
    }
    queue_.emplace(state.cost + kArcSearch.greed * state.left, from);
  }

  Terrain& terrain_;
  const GroundFlood& to_goal_;
  Departure departure_;
  std::vector<RrtNode> tree_;
  std::vector<State> states_;
  std::unordered_set<Voxel, VoxelHash> closed_;
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> queue_;
};

}  // namespace

double margin_at(Terrain& terrain, const RrtNode& pose) {
  double margin = kArcSearch.leaving_share * terrain.margin();
  while (margin > 0 && !terrain.stand(pose.position, pose.yaw.value(), margin))
    margin -= terrain.tile_size() / 8;
  return std::max(margin, 0.0);
}

std::vector<double> headings_along(const Path& path, double yaw) {
  std::vector<double> headings;
  for (size_t i = 1; i < path.size(); ++i) {
    const Vector3 leg = path[i] - path[i - 1];
    const double turn = wrapped(std::atan2(leg.y(), leg.x()) - yaw);
    if (leg.head<2>().norm() > 1e-3) yaw += std::abs(turn) > kPi / 2 ? wrapped(turn + kPi) : turn;
    headings.push_back(yaw);
  }
  return headings;
}

bool can_drive(Terrain& terrain, const Path& path, double yaw, double margin) {
  const std::vector<double> headings = headings_along(path, yaw);
  for (size_t leg = 0; leg < headings.size(); ++leg) {
    if (!terrain.stand((path[leg] + path[leg + 1]) / 2, headings[leg], margin)) return false;
  }
  return true;
}

std::vector<RrtNode> grow_arcs(Terrain& terrain, const RrtNode& root, const Box& region,
                               int iterations, Random random) {
  std::vector<RrtNode> tree{root};
  std::vector<size_t> ends{0};
  const Departure departure{root.position, margin_at(terrain, root)};
  for (int iteration = 0; iteration < iterations; ++iteration) {
    size_t node = ends[random.index(ends.size())];
    const double stride =
        terrain.tile_size() * (random.uniform() < kArcSearch.share_reversing ? -1 : 1);
    const double curvature =
        random.uniform(-1, 1) * random.uniform() * sharpest_curvature(terrain.vehicle());
    const size_t before = tree.size();
    for (size_t steps = 2 + random.index(kArcSearch.most_steps - 1); steps > 0; --steps) {
      std::optional<RrtNode> next = step_from(tree[node], stride, curvature, departure, terrain);
      if (!next || !region.contains(next->position)) break;
      next->parent = std::exchange(node, tree.size());
      tree.push_back(*next);
    }
    if (tree.size() > before + 1) ends.push_back(node);
  }
  return tree;
}

std::optional<Path> arcs_between(Terrain& terrain, const RrtNode& start, const Vector3& goal,
                                 double longest, size_t most_states) {
  const double room_to_turn = 2 * terrain.vehicle().turn_radius + terrain.vehicle().length;
  // In a tight spot, the nearest tile that has the full margin may be some way off.
  const double entry = std::max(2 * terrain.tile_size(), terrain.vehicle().length);
  GroundFlood to_goal(terrain, goal);
  bool has_met = false;
  for (auto visit = to_goal.next(); visit && visit->distance < longest; visit = to_goal.next()) {
    if (has_met || (visit->position - start.position).norm() > entry) continue;
    has_met = true;
    longest = visit->distance + room_to_turn;
  }
  if (!has_met) return std::nullopt;
  // At an angle in a door, every move may first cost a little of the margin.
  for (double margin = margin_at(terrain, start);; margin /= 2) {
    ArcSearch search(terrain, start, margin, to_goal, longest - room_to_turn);
    std::optional<Path> path = search.run(goal, most_states);
    if (path || !search.is_wedged() || margin < terrain.tile_size() / 8) return path;
  }
}

}  // namespace cenote
