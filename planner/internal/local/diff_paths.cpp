#include "cenote/planner/internal/local/diff_paths.hpp"

#include <algorithm>

#include "cenote/planner/internal/local/config.hpp"
#include "cenote/planner/internal/space/ground_flood.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {

std::optional<Path> legs_between(Terrain& terrain, const Vector3& start, const Vector3& goal,
                                 double longest) {
  GroundFlood flood(terrain, goal, kLegSearch.cramped_cost);
  for (auto visit = flood.next(); visit && (visit->position - goal).norm() < longest;
       visit = flood.next()) {
    if ((visit->position - start).norm() > kLegSearch.entry_tiles * terrain.tile_size() ||
        !terrain.connects(start, visit->position, terrain.clearance()))
      continue;
    Path path = flood.path_from(visit->position);
    path.insert(path.begin(), start);
    if (terrain.connects(path.back(), goal, terrain.clearance())) path.push_back(goal);
    return straightened(path, terrain);
  }
  return std::nullopt;
}

Path straightened(const Path& path, Terrain& terrain) {
  const Path points = subdivided(path, 3 * terrain.tile_size());
  std::vector<double> rooms;
  for (const Vector3& point : points)
    rooms.push_back(terrain.room_at(point, terrain.ample_clearance()));
  Path result{points.front()};
  for (size_t from = 0; from + 1 < points.size();) {
    size_t farthest = from + 1;
    double least = std::min(rooms[from], rooms[farthest]);
    for (size_t to = from + 2;
         to < points.size() && to <= farthest + kLegSearch.failures_to_give_up; ++to) {
      least = std::min(least, rooms[to]);
      const double room = std::max(least - terrain.tile_size() / 4, terrain.clearance());
      if (terrain.connects(points[from], points[to], room)) farthest = to;
      // A cramped stretch must not set the room for all that follows it.
      if (rooms[to] > least + terrain.tile_size() && farthest == to) break;
    }
    result.push_back(points[from = farthest]);
  }
  return result;
}

std::vector<RrtNode> grow_legs(Terrain& terrain, const Vector3& root, const Box& region,
                               int iterations, Random random) {
  std::vector<RrtNode> tree{{root}};
  for (int iteration = 0; iteration < iterations; ++iteration) {
    Vector3 target = root;
    for (int axis = 0; axis < 2; ++axis)
      target[axis] = random.uniform(region.min()[axis], region.max()[axis]);
    const auto nearest = std::ranges::min_element(tree, {}, [&](const RrtNode& node) {
      return (node.position - target).head<2>().squaredNorm();
    });
    const Vector3 from = nearest->position;
    target.z() = from.z();
    Vector3 end =
        head_of({from, target}, kLegSearch.longest_leg_tiles * terrain.tile_size()).back();
    const double height = terrain.vehicle().height;
    end.z() = terrain.ground(terrain.tile_at(end), from.z() - height).height + height;
    if (terrain.room_at(end, terrain.clearance()) >= terrain.clearance() &&
        terrain.connects(from, end, terrain.clearance()))
      tree.push_back({end, static_cast<size_t>(nearest - tree.begin())});
  }
  return tree;
}

}  // namespace cenote
