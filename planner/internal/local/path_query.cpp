#include "cenote/planner/internal/local/path_query.hpp"

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/local/arcs.hpp"
#include "cenote/planner/internal/local/config.hpp"
#include "cenote/planner/internal/local/diff_paths.hpp"
#include "cenote/planner/internal/local/sample_vote.hpp"
#include "cenote/planner/internal/local/sample_windows.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"
#include "cenote/planner/internal/space/wavefront.hpp"

namespace cenote {
namespace {

constexpr size_t kNoLimit = std::numeric_limits<size_t>::max();

void check_known_free(const Octree& map, const Vector3& point, const std::string& name) {
  const Evidence evidence = map.evidence(map.voxel_at(point));
  if (evidence > 0) throw InputError(name + " is inside an obstacle");
  if (evidence == 0)
    throw InputError(name + " is inside an obstacle or in space that was never seen");
}

void check_fits(const FreeSpace& space, const Vector3& point, const std::string& name) {
  check_known_free(space.map(), point, name);
  if (!space.centre_bounds().contains(point))
    throw InputError(name + " puts the vehicle outside the bounds");
  if (!space.contains(point))
    throw InputError(name +
                     " is too near an obstacle or unseen space for the vehicle and its margin");
}

Vector3 on_the_ground(Terrain& terrain, const Vector3& point, const std::string& name) {
  check_known_free(terrain.map(), point, name);
  const Points down{-Point::UnitZ()};
  const double drop = terrain.map()
                          .cast(point, down, terrain.map().bounds().sizes().z(), Unknown::passes)
                          .front()
                          .range;
  const Terrain::Tile tile = terrain.tile_at(point);
  const double height = terrain.ground(tile, point.z() - drop).height;
  if (terrain.ground(tile, point.z() - drop).kind != Terrain::Kind::ground ||
      terrain.worst_around(tile, height, terrain.vehicle().width / 2) != Terrain::Kind::ground)
    throw InputError(name + " has no known ground under it with room for the vehicle");
  return {point.x(), point.y(), height + terrain.vehicle().height};
}

// The search over safe regions settles whether there is a path at all, which sampling never could.
Path flight(const Octree& map, const ExplorerConfig& config, const PathQuery& query) {
  const FreeSpace space(map, config);
  if (!space.contains(query.from) || !space.contains(query.to)) return {};
  SafeRegions regions(space);
  std::optional<Path> found = path_between(regions, query.from, query.to, kNoLimit);
  if (!found) return {};
  found->push_back(query.to);
  return shortest_like(*found, space, {query.seed, Stream::rrt});
}

Path drive(const Octree& map, const ExplorerConfig& config, const PathQuery& query) {
  Terrain terrain(map, config);
  if (config.vehicle.is_differential())
    return legs_between(terrain, query.from, query.to, std::numeric_limits<double>::infinity())
        .value_or(Path());
  const Vector3 ahead = query.to - query.from;
  const RrtNode start{query.from, 0, query.yaw.value_or(std::atan2(ahead.y(), ahead.x()))};
  return arcs_between(terrain, start, query.to, std::numeric_limits<double>::infinity(),
                      kPathQuery.most_states)
      .value_or(Path());
}

// Writes into the map the obstacles that one sample has around a path, so that the next avoids
// them.
void add_obstacles_of(size_t sample, const Octree& best, const std::vector<Warp>& warps,
                      const Path& near, double radius, Octree& map) {
  for (const Vector3& point : near) {
    const Pose& best_from_sample = nearest_warp(warps, point).best_from_sample[sample];
    const Vector3 centre = best_from_sample * point;
    if (best.is_clear(centre, radius, Unknown::passes)) continue;
    const Pose sample_from_best = best_from_sample.inverse();
    for_each_in({best.voxel_at(centre.array() - radius), best.voxel_at(centre.array() + radius)},
                [&](const Voxel& voxel) {
                  if (best.evidence(voxel) > 0)
                    map.fill(map.voxel_at(sample_from_best * best.centre_of(voxel)), 1,
                             kSurelyOccupied);
                });
  }
}

// Of the samples in which the path fails, the one that differs least from the map along it.
size_t mildest_failure(const std::vector<bool>& succeeds, const std::vector<Warp>& warps,
                       const Path& path) {
  std::vector<double> shifts(succeeds.size(), 0);
  for (const Vector3& point : path) {
    const Warp& warp = nearest_warp(warps, point);
    for (size_t sample = 0; sample < shifts.size(); ++sample)
      shifts[sample] +=
          succeeds[sample] ? 1e9 : (warp.best_from_sample[sample] * point - point).norm();
  }
  return std::ranges::min_element(shifts) - shifts.begin();
}

// Working out the risk of a whole mine would take many seconds, so the risk map grows around each
// path that is found, until one stays inside it.
Path path_within_cell_risk(const std::function<Path(const Octree&)>& path_in,
                           const Octree& cautious, const Octree& best,
                           const std::vector<Warp>& warps, double radius, PathAnswer& answer) {
  const double voxel = best.resolution();
  while (answer.cell_risk < 1 && !warps.empty()) {
    Path path = path_in(answer.risk_map.blocked_above(answer.cell_risk, cautious));
    if (path.empty()) {
      const auto samples = static_cast<double>(warps.front().best_from_sample.size());
      answer.cell_risk =
          std::min((std::floor(answer.cell_risk * samples + 1e-9) + 1) / samples, 1.0);
      continue;
    }
    if (answer.risk_map.covers(blocks_around({&path, 1}, radius, voxel))) return path;
    answer.risk_map.add(
        blocks_around({&path, 1}, radius + kPathQuery.risk_margin_voxels * voxel, voxel), best,
        warps);
  }
  return path_in(cautious);
}

}  // namespace

PathAnswer find_path(const Octree& map, const std::vector<Warp>& warps,
                     const ExplorerConfig& config, const PathQuery& query) {
  PathQuery placed = query;
  if (config.vehicle.is_wheeled()) {
    Terrain terrain(map, config);
    placed.from = on_the_ground(terrain, query.from, "the start");
    placed.to = on_the_ground(terrain, query.to, "the goal");
  } else {
    check_fits({map, config}, query.from, "the start");
    check_fits({map, config}, query.to, "the goal");
  }
  const std::vector<Warp> pinned = pinned_at(warps, placed.from);
  const size_t samples = pinned.empty() ? 1 : pinned.front().best_from_sample.size();
  const double radius = core_radius(config.vehicle);
  const auto path_in = [&](const Octree& searched) {
    return (config.vehicle.is_wheeled() ? drive : flight)(searched, config, placed);
  };

  PathAnswer answer{.risk = 1, .cell_risk = query.cell_risk};
  Octree cautious = map;
  for (int round = 0; round < kPathQuery.most_rounds; ++round) {
    Path path = path_within_cell_risk(path_in, cautious, map, pinned,
                                      checked_radius(config, map.resolution()), answer);
    if (path.empty() && round == 0)
      return {{}, "no path that the vehicle fits joins the two ends through known free space"};
    if (path.empty()) break;
    const std::vector<bool> succeeds = successes(path, map, pinned, samples, radius);
    const double risk =
        static_cast<double>(std::ranges::count(succeeds, false)) / static_cast<double>(samples);
    answer.risk = std::min(answer.risk, risk);
    if (risk <= query.max_risk) {
      answer.path = std::move(path);
      return answer;
    }
    const Path points = subdivided(path, 2 * radius);
    add_obstacles_of(mildest_failure(succeeds, pinned, points), map, pinned, points, 4 * radius,
                     cautious);
  }
  answer.refusal = "no path was found within the risk; the safest fails in " +
                   std::to_string(std::lround(100 * answer.risk)) + "% of the map samples";
  return answer;
}

}  // namespace cenote
