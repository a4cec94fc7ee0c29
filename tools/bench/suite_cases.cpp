#include "cenote/tools/bench/suite_cases.hpp"

#include <octomap/OcTree.h>
#include <tbb/parallel_for_each.h>

#include <map>
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/filter/internal/particles/mapping_filter.hpp"
#include "cenote/filter/internal/particles/resampling.hpp"
#include "cenote/match/internal/mixture_matcher.hpp"
#include "cenote/planner/explorer.hpp"
#include "cenote/segslam/internal/closure/segment_maps.hpp"

namespace cenote {
namespace {

using State = benchmark::State;

constexpr double kCastRange = 20;  // m

template <typename Work>
void repeat(State& state, Work&& work) {
  while (state.KeepRunning()) benchmark::DoNotOptimize(work());
}

Pose sensor_pose_of(const Frame& frame) {
  return *frame.odometry_from_body * frame.body_from_sensor;
}

Points directions_of(const Frame& frame) {
  Points directions;
  for (const Point& hit : frame.scan.hits)
    directions.push_back(sensor_pose_of(frame).linear().cast<float>() * hit.normalized());
  return directions;
}

Octree evidence_from(const Workload& work) {
  Octree map(work.resolution);
  for (const Frame& frame : work.frames) map.insert(frame.scan, sensor_pose_of(frame));
  return map;
}

std::vector<Keyframe> keyframes_from(const Workload& work) {
  std::vector<Keyframe> keyframes;
  for (const Frame& frame : work.frames) {
    const Observation observation{keyframes.size(), frame.body_from_sensor,
                                  StoredScan(condensed(frame.scan, work.resolution, kCastRange))};
    keyframes.push_back({std::make_shared<Observation>(observation), *frame.odometry_from_body});
  }
  return keyframes;
}

octomap::point3d as_octomaps(const Vector3& point) {
  const Point single = point.cast<float>();
  return {single.x(), single.y(), single.z()};
}

std::unique_ptr<octomap::OcTree> octomap_from(const Workload& work) {
  auto tree = std::make_unique<octomap::OcTree>(work.resolution);
  for (const Frame& frame : work.frames) {
    const Pose pose = sensor_pose_of(frame);
    octomap::Pointcloud cloud;
    for (const Point& hit : frame.scan.hits)
      cloud.push_back(as_octomaps(pose * hit.cast<double>()));
    tree->insertPointCloud(cloud, as_octomaps(pose.translation()), -1, false, /*discretize=*/true);
  }
  return tree;
}

// Building it takes far longer than what is timed on it, and the library sets a case up repeatedly.
const octomap::OcTree& octomap_kept_for(const Workload& work) {
  static std::map<std::pair<size_t, double>, std::unique_ptr<octomap::OcTree>> kept;
  std::unique_ptr<octomap::OcTree>& tree = kept[{work.frames.size(), work.resolution}];
  if (!tree) tree = octomap_from(work);
  return *tree;
}

void time_casting(const Workload& work, State& state) {
  const Octree map = evidence_from(work);
  repeat(state, [&] {
    tbb::parallel_for_each(work.frames, [&](const Frame& frame) {
      benchmark::DoNotOptimize(map.cast(sensor_pose_of(frame).translation(), directions_of(frame),
                                        kCastRange, Unknown::passes));
    });
    return 0;
  });
}

void time_octomaps_casting(const Workload& work, State& state) {
  const octomap::OcTree& tree = octomap_kept_for(work);
  repeat(state, [&] {
    octomap::point3d end;
    for (const Frame& frame : work.frames) {
      const octomap::point3d origin = as_octomaps(sensor_pose_of(frame).translation());
      for (const Point& direction : directions_of(frame))
        tree.castRay(origin, as_octomaps(direction.cast<double>()), end, true, kCastRange);
    }
    return end.x();
  });
}

// Resamples a hundred particles that each hold the whole map.
void time_resampling(const Workload& work, State& state) {
  Submap submap{Octree(work.resolution)};
  for (const Keyframe& keyframe : keyframes_from(work)) submap.add(keyframe);
  const std::vector particles(100, Particle{Pose::Identity(), submap});
  std::vector<double> log_weights;
  for (size_t i = 0; i < particles.size(); ++i)
    log_weights.push_back(-0.1 * static_cast<double>(i));
  repeat(state, [&] {
    std::vector<Particle> next;
    for (const size_t i : systematic_draw(normalised_weights(log_weights), particles.size(), 0.5))
      next.push_back(particles[i]);
    return next.size();
  });
}

SuiteCase filtering_with(int particles) {
  return {"filter" + std::to_string(particles), [=](const Workload& work, State& state) {
            repeat(state, [&] {
              Slam slam({.resolution = work.resolution,
                         .motion = std::nullopt,
                         .filter = {.particles = particles},
                         .close_loops = false});
              for (const Frame& frame : work.frames) slam.update(frame);
              return slam.scan_count();
            });
          }};
}

void time_scan_matching(const Workload& work, State& state) {
  const std::vector<Keyframe> keyframes = keyframes_from(work);
  const Octree map = map_of(keyframes, work.resolution);
  repeat(state, [&] {
    double inliers = 0;
    for (const Keyframe& each : keyframes) {
      const PosePrior prior{each.map_from_body * level_pose({0.2, 0.1, 0}, radians(1)),
                            shift_and_turn(0.3, radians(2))};
      inliers += align_from_afar(map, each.observation->for_matching(2000), prior).inlier_share;
    }
    return inliers;
  });
}

// The later half of the scans against the earlier.
void time_map_matching(const Workload& work, State& state) {
  const std::vector<Keyframe> keyframes = keyframes_from(work);
  const size_t half = keyframes.size() / 2;
  const Pose middle(Eigen::Translation3d(keyframes[half].map_from_body.translation()));
  const Octree target = map_of(std::span(keyframes).first(half), work.resolution);
  const Octree source =
      map_of(std::span(keyframes).subspan(half), work.resolution, middle.inverse());
  repeat(state, [&] {
    return match_as_mixture(target, source, middle, {3, 0.5, radians(10)}, Motion::free).is_firm;
  });
}

void time_fusion(const Workload& work, State& state) {
  const Octree map = map_of(keyframes_from(work), work.resolution);
  repeat(state, [&] {
    Octree sum = map;
    sum.merge(map, level_pose({1.23, 0.45, 0.06}, radians(30)));
    return sum.resolution();
  });
}

// A drone's plan after each scan. The log does not obey, so this is more than a flight's share.
void time_planning(const Workload& work, State& state) {
  repeat(state, [&] {
    Slam slam({.resolution = work.resolution,
               .motion = Motion::free,
               .filter = {},
               .method = Method::known_poses});
    Explorer explorer({});
    for (const Frame& frame : work.frames) {
      state.PauseTiming();
      slam.update(frame);
      state.ResumeTiming();
      explorer.plan(slam, 0.1);
    }
    return slam.scan_count();
  });
}

}  // namespace

std::vector<SuiteCase> suite_cases() {
  return {{"insert",
           [](const Workload& work, State& state) {
             repeat(state, [&] { return evidence_from(work); });
           },
           [](const Workload& work, State& state) {
             repeat(state, [&] { return octomap_from(work); });
           }},
          {"cast", time_casting, time_octomaps_casting},
          {"copy",
           [](const Workload& work, State& state) {
             repeat(state, [map = evidence_from(work)] { return map; });
           },
           [](const Workload& work, State& state) {
             repeat(state,
                    [&tree = octomap_kept_for(work)] { return octomap::OcTree(tree).size(); });
           }},
          {"resample", time_resampling},
          filtering_with(10),
          filtering_with(30),
          filtering_with(100),
          {"match-scans", time_scan_matching},
          {"match-maps", time_map_matching},
          {"fuse", time_fusion},
          {"plan", time_planning}};
}

}  // namespace cenote
