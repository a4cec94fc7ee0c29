#include "cenote/tools/bench/terrain_benchmarks.hpp"

#include <fmt/core.h>
#include "cenote/core/internal/point_tree.hpp"
#include "cenote/core/internal/rigid_fit.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/sim/boulder_field.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/match/internal/object_matcher.hpp"

namespace cenote {
namespace {

constexpr double kFieldVoxel = 0.1;  // m
constexpr double kFieldRange = 20;

Pose spot_in_field(const World& field, const Vector3& near, double distance, Random& random) {
  while (true) {
    const double bearing = random.uniform(-kPi, kPi);
    const Vector3 spot(near.x() + distance * std::cos(bearing),
                       near.y() + distance * std::sin(bearing), 1.5);
    if (field.clearance(spot, 1) >= 1) return level_pose(spot, random.uniform(-kPi, kPi));
  }
}

MatchInput view_in_field(const World& field, const Pose& pose, SensorPreset preset,
                         Random& random) {
  SensorConfig sensor = config_of(preset);
  sensor.view.range = kFieldRange;
  if (preset == SensorPreset::lidar) sensor.columns = 1024;
  const Scan scan = RangeSensor(sensor).scan(field, pose, {random.bits(), Stream::sensor});
  return match_input_of(scan, Pose::Identity(), kFieldVoxel, kFieldRange);
}

// In the world, and only those at which the other view has points too.
std::vector<Vector3> keypoints_in_common(const MatchInput& own, const Pose& world_from_own,
                                         const MatchInput& other, const Pose& world_from_other,
                                         Detector detector) {
  std::vector<Vector3> kept;
  for (const Vector3& each : keypoints_of(own, detector)) {
    const Vector3 point = world_from_own * each;
    if (!other.map.is_clear(world_from_other.inverse() * point, 0.5, Unknown::passes))
      kept.push_back(point);
  }
  return kept;
}

// One to one, nearest first, within half a metre.
size_t pairs_between(const std::vector<Vector3>& one, const std::vector<Vector3>& other) {
  const PointTree tree(other);
  std::vector<std::tuple<double, size_t, size_t>> near;
  for (size_t i = 0; i < one.size(); ++i) {
    for (const size_t j : tree.nearest(one[i], other.size(), 0.5))
      near.emplace_back((one[i] - other[j]).norm(), i, one.size() + j);
  }
  std::ranges::sort(near);
  std::vector<bool> is_paired(one.size() + other.size());
  for (const auto& [gap, i, j] : near) {
    if (!is_paired[i] && !is_paired[j]) is_paired[i] = is_paired[j] = true;
  }
  return std::ranges::count(is_paired, true) / 2;
}

Facts repeatability_of(Detector detector, const std::string& name, double distance,
                       SensorPreset second_sensor, int seeds) {
  double pairs = 0;
  double keypoints = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    const std::unique_ptr<World> field = make_mesh_world(make_boulder_field(seed));
    Random random(seed, Stream::start);
    const Pose here = spot_in_field(*field, Vector3::Zero(), 3, random);
    const Pose there = spot_in_field(*field, here.translation(), distance, random);
    const MatchInput first = view_in_field(*field, here, SensorPreset::lidar, random);
    const MatchInput second = view_in_field(*field, there, second_sensor, random);
    const std::vector<Vector3> one = keypoints_in_common(first, here, second, there, detector);
    const std::vector<Vector3> other = keypoints_in_common(second, there, first, here, detector);
    pairs += static_cast<double>(pairs_between(one, other));
    keypoints += static_cast<double>(one.size() + other.size()) / 2;
  }
  return {{name + "_pairs", pairs / seeds}, {name + "_share", pairs / std::max(keypoints, 1.0)}};
}

// The rocks come first in both views, and in the same order.
std::array<ObjectView, 2> rock_group(size_t rocks, const Pose& target_from_source, Random& random) {
  const auto any_rock = [&] {
    Object rock{Eigen::Vector2d::Zero(), random.uniform(0.5, 2)};
    for (double& part : rock.place) part = random.uniform(-20, 20);
    return rock;
  };
  std::vector<Object> shared(rocks);
  std::ranges::generate(shared, any_rock);
  std::array<ObjectView, 2> views;
  for (ObjectView& view : views) {
    view.objects = shared;
    std::generate_n(std::back_inserter(view.objects), random.index(6), any_rock);
    for (Object& each : view.objects) {
      for (double& part : each.place) part += 0.12 * random.normal();
      each.size += 0.1 * random.normal();
    }
  }
  for (Object& each : views[1].objects)
    each.place =
        (target_from_source.inverse() * Vector3(each.place.x(), each.place.y(), 0)).head<2>();
  return views;
}

// From the identity, through ever narrower gates. It succeeds if it brings four rocks together.
bool icp_matches(const std::array<ObjectView, 2>& views, size_t rocks) {
  std::vector<PointPair> nearest;
  const auto place_of = [](const Object& each) {
    return Vector3(each.place.x(), each.place.y(), 0);
  };
  Pose pose = Pose::Identity();
  for (double gate = 40; gate > 1; gate *= 0.95) {
    nearest.clear();
    for (const Object& each : views[1].objects) {
      const auto gap = [&](const Object& other) {
        return (place_of(other) - pose * place_of(each)).norm();
      };
      const Object other = std::ranges::min(views[0].objects, {}, gap);
      if (gap(other) < gate) nearest.push_back({place_of(other), place_of(each)});
    }
    if (nearest.size() > 1) pose = rigid_fit(nearest, true);
  }
  int together = 0;
  for (size_t i = 0; i < rocks; ++i)
    together +=
        (place_of(views[0].objects[i]) - pose * place_of(views[1].objects[i])).norm() < 1 ? 1 : 0;
  return together >= 4;
}

Facts match_rock_groups(const ObjectMatching& matching, int seeds) {
  std::map<std::string, int> counts;
  double slowest = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    Random random(seed, Stream::start);
    const size_t rocks = std::array{5, 8, 12}[seed % 3];
    Vector3 shift = Vector3::Zero();
    for (double& part : shift.head<2>()) part = random.uniform(-10, 10);
    const Pose truth = level_pose(shift, random.uniform(-kPi, kPi));
    const std::array<ObjectView, 2> views = rock_group(rocks, truth, random);
    const Stopwatch watch;
    const ObjectMatch match = match_objects(views[0], views[1], matching);
    slowest = std::max(slowest, watch.seconds());
    const auto right = std::ranges::count_if(match.pairs, [&](const ObjectPair& pair) {
      return pair.first == pair.second && pair.first < rocks;
    });
    counts["groups_matched"] += right >= 4 ? 1 : 0;
    counts["groups_accepted"] += match.refusal.empty() ? 1 : 0;
    counts["false_pairs"] += static_cast<int>(std::ssize(match.pairs) - right);
    counts["groups_matched_by_icp"] += icp_matches(views, rocks) ? 1 : 0;
  }
  Facts facts{{"groups", seeds}, {"slowest_group_s", slowest}};
  for (const auto& [key, count] : counts) facts.push_back({key, count});
  return facts;
}

MatchInput survey_of(const World& field, const Pose& world_from_survey, Random& random) {
  Scan scan;
  const Box area = grown(field.bounds(), -kFieldVoxel);
  for (double x = area.min().x(); x < area.max().x(); x += kFieldVoxel) {
    for (double y = area.min().y(); y < area.max().y(); y += kFieldVoxel) {
      Vector3 point(x, y, area.max().z());
      point.z() -= field.cast(point, Points{-Point::UnitZ()}, 100)[0] + 0.02 * random.normal();
      scan.hits.emplace_back((world_from_survey.inverse() * point).cast<float>());
    }
  }
  return match_input_of(scan, Pose::Identity(), kFieldVoxel, 100);
}

Facts match_ground_to_overhead(const ObjectMatching& matching) {
  constexpr int kFields = 4;
  constexpr int kViews = 5;
  std::vector<double> errors;
  int accepted_elsewhere = 0;
  for (int seed = 0; seed < kFields; ++seed) {
    Random random(seed, Stream::start);
    const std::unique_ptr<World> field = make_mesh_world(make_boulder_field(seed));
    const std::unique_ptr<World> other = make_mesh_world(make_boulder_field(seed + kFields));
    const Pose world_from_survey = level_pose({0, 0, 20}, random.uniform(-kPi, kPi));
    const MatchInput survey = survey_of(*field, world_from_survey, random);
    for (int view = 0; view < kViews; ++view) {
      for (const World* world : {field.get(), other.get()}) {
        const Pose pose = spot_in_field(*world, Vector3::Zero(), 4.0 * view, random);
        const MapMatch match =
            match_by_objects(survey, view_in_field(*world, pose, SensorPreset::lidar, random),
                             matching, Motion::free);
        if (!match.is_accepted()) continue;
        accepted_elsewhere += world == other.get() ? 1 : 0;
        if (world == field.get())
          errors.push_back(
              difference(world_from_survey * match.alignment.map_from_scan, pose).head<3>().norm());
      }
    }
  }
  return {{"ground_views", kFields * kViews},
          {"views_accepted", errors.size()},
          {"worst_view_error_m", percentile(errors, 1)},
          {"views_of_other_fields_accepted", accepted_elsewhere}};
}

}  // namespace

std::vector<Facts> run_keypoint_benchmark(const Request& request, int seeds) {
  const tbb::global_control threads = use_processors(settings_from(request));
  std::vector<Facts> columns;
  for (const std::string name : {"narf", "iss", "harris", "kpq", "kpq-multiscale"}) {
    const auto detector = static_cast<Detector>(columns.size());
    Random random(0, Stream::start);
    const MatchInput scan = view_in_field(*make_mesh_world(make_boulder_field(0)),
                                          level_pose({0, 0, 1.5}, 0), SensorPreset::lidar, random);
    const Stopwatch watch;
    const size_t count = keypoints_of(scan, detector).size();
    Facts& facts = columns.emplace_back(
        Facts{{"detector", name}, {"ms", 1e3 * watch.seconds()}, {"keypoints", count}});
    for (const double distance : {0, 5, 10})
      append(facts, repeatability_of(detector, fmt::format("{:g}_m", distance), distance,
                                     SensorPreset::lidar, seeds));
    append(facts, repeatability_of(detector, "depth", 0, SensorPreset::depth, seeds));
  }
  return columns;
}

Facts run_object_benchmark(const Request& request, int seeds) {
  const Settings settings = settings_from(request);
  const tbb::global_control threads = use_processors(settings);
  Facts facts = match_rock_groups(settings.match.objects, seeds);
  append(facts, match_ground_to_overhead(settings.match.objects));
  return facts;
}

}  // namespace cenote
