#include "cenote/planner/internal/goals/loop_prediction.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/internal/storage.hpp"
#include "cenote/planner/internal/goals/config.hpp"
#include "cenote/planner/internal/local/sample_vote.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {
namespace {

struct Stretch {
  Path track;
  std::vector<size_t> segments;  // of each point
};

// From a random keyframe of one of the latest segments, forwards or backwards in time.
Stretch random_stretch(std::span<const Belief::Visit> visits, double voxel, Random& random) {
  Stretch all;
  for (const Belief::Visit& visit :
       visits.last(std::min(kLoopPrediction.segments_drawn_from, visits.size()))) {
    all.track.insert(all.track.end(), visit.places.begin(), visit.places.end());
    all.segments.resize(all.track.size(), visit.segment);
  }
  Stretch stretch;
  const ptrdiff_t direction = random.index(2) == 0 ? 1 : -1;
  double length = 0;
  for (auto i = static_cast<ptrdiff_t>(random.index(all.track.size()));
       i >= 0 && i < std::ssize(all.track) && length < kLoopPrediction.longest_loop_voxels * voxel;
       i += direction) {
    if (!stretch.track.empty()) length += (all.track[i] - stretch.track.back()).norm();
    stretch.track.push_back(all.track[i]);
    stretch.segments.push_back(all.segments[i]);
  }
  return stretch;
}

double bearing_of(const Vector3& offset) { return std::atan2(offset.y(), offset.x()); }

// How many points of the track it takes to cross the unseen and be well into known space again.
std::optional<size_t> crossing_of(const Path& track, const Octree& map, double radius) {
  const double least = 10 * map.resolution();
  double unseen = 0;
  double known_again = 0;
  for (size_t i = 1; i < track.size(); ++i) {
    if (!map.is_clear(track[i - 1], track[i], radius, Unknown::passes)) break;
    const double step = (track[i] - track[i - 1]).norm();
    const bool is_known = map.is_clear(track[i], radius, Unknown::blocks);
    unseen += is_known ? 0 : step;
    known_again = is_known && unseen >= least ? known_again + step : 0;
    if (known_again >= least) return i + 1;
  }
  return std::nullopt;
}

bool is_a_long_way_round(const Vector3& end, double by_loop, const PlanningContext& context) {
  const Roadmap& roadmap = context.roadmap;
  const auto is_far = [&](size_t node) {
    return context.routes.distance_to(node) > kLoopPrediction.least_saving * by_loop;
  };
  // Finding the nodes that it can reach takes a search, which most guesses are spared.
  if (std::ranges::none_of(roadmap.near(end, roadmap.spacing()), is_far)) return false;
  const std::vector<Roadmap::Edge> edges = roadmap.edges_from(context.navigator, end);
  return !edges.empty() && is_far(edges.front().to);
}

}  // namespace

std::vector<PredictedLoop> predict_loops(const Cluster& cluster,
                                         std::span<const Belief::Visit> visits,
                                         PlanningContext& context) {
  const double voxel = context.map().resolution();
  std::vector<PredictedLoop> loops;
  for (int trial = 0;
       trial < kLoopPrediction.trials && loops.size() < kLoopPrediction.enough && !visits.empty();
       ++trial) {
    auto [track, segments] = random_stretch(visits, voxel, context.random);
    const Vector3 setting_off =
        head_of(track, context.frontiers.gain().range()).back() - track.front();
    const View& view = cluster.view;
    const double yaw = bearing_of(view.focus - view.position) +
                       kLoopPrediction.yaw_sigma * context.random.normal();
    Vector3 start(view.focus.x(), view.focus.y(), view.position.z());
    start -= context.roadmap.spacing() * Vector3(std::cos(yaw), std::sin(yaw), 0);
    for (double& part : start.head<2>())
      part += kLoopPrediction.start_sigma_voxels * voxel * context.random.normal();
    if (!context.map().is_clear(start, core_radius(context.config.vehicle), Unknown::blocks))
      continue;
    const Pose new_from_old =
        level_pose(start, yaw) * level_pose(track.front(), bearing_of(setting_off)).inverse();
    for (Vector3& point : track) point = new_from_old * point;

    const std::optional<size_t> points =
        crossing_of(track, context.map(), core_radius(context.config.vehicle));
    if (!points) continue;
    track.resize(*points);
    segments.resize(*points);
    segments.erase(std::unique(segments.begin(), segments.end()), segments.end());
    if (is_a_long_way_round(track.back(), cluster.distance + length_of(track), context))
      loops.push_back({segments, new_from_old, track});
  }
  return loops;
}

int votes_for(const PredictedLoop& loop, const PlanningContext& context) {
  const Vector3& end = loop.path.back();
  const double radius = core_radius(context.config.vehicle);
  const std::vector<Warp> warps = context.belief.warps(
      context.config.map_samples, grown(Box(end), context.frontiers.gain().range()));
  int votes = 0;
  context.hold_ballot({&loop.path, 1}, [&](const Ballot& ballot) {
    for (size_t sample = 0; sample < ballot.count(); ++sample) {
      const auto collides = [&](const Vector3& from, const Vector3& to) {
        return !ballot.maps()[sample].is_clear(from, to, radius, Unknown::passes);
      };
      const bool misses =
          ballot.count() > 1 && !warps.empty() &&
          (nearest_warp(warps, end).best_from_sample[sample] * end - end).norm() > radius;
      const bool is_blocked = ballot.is_contested() &&
                              std::ranges::adjacent_find(loop.path, collides) != loop.path.end();
      votes += misses || is_blocked ? 0 : 1;
    }
  });
  return votes;
}

bool is_drivable(const PredictedLoop& loop, const PlanningContext& context) {
  const Vehicle& vehicle = context.config.vehicle;
  Box window;
  for (const Vector3& point : loop.path) window.extend(point);
  window =
      grown(window, vehicle.is_wheeled() ? vehicle.length + vehicle.height : 2 * vehicle.radius);
  Octree map = context.map();
  for (const size_t segment : loop.segments)
    map = with_predicted_segment(std::move(map), context.belief.map_of_segment(segment),
                                 loop.new_from_old, window);
  const Pose start = level_pose(context.navigator.root().position, 0);
  const std::unique_ptr<Navigator> imagined =
      make_navigator(context.config, map.resolution(), start, context.sensing);
  imagined->observe(std::move(map), start);
  return imagined->fits_along(loop.path);
}

Octree with_predicted_segment(Octree map, Octree guess, const Pose& map_from_guess,
                              const Box& window) {
  const auto clip = [](Handle& leaf) {
    if (is_uniform(leaf)) {
      leaf = uniform(std::max<Evidence>(uniform_value(leaf), -1));
      return;
    }
    BrickValues values = values_of(leaf);
    for (Evidence& value : values) value = std::max<Evidence>(value, -1);
    set_values(leaf, values);
  };
  OctreeStorage::of(guess).evidence.rewrite(
      clip, [](const Children&) { return std::optional<Handle>(); });
  map.merge(guess, map_from_guess, window);
  return map;
}

}  // namespace cenote
