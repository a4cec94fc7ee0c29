#include "cenote/segslam/slam_config.hpp"

#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/filter/internal/particles/filter_fields.hpp"
#include "cenote/filter/internal/sensors/front_end.hpp"
#include "cenote/match/internal/scan_matcher.hpp"
#include "cenote/segslam/internal/slam_fields.hpp"

namespace cenote {
namespace {

// At a fortieth of the typical range, neighbouring beams land in neighbouring voxels. An outdoor
// log that passes through a building gets up to half of that, so that its rooms can be matched too.
double resolution_for(double median_range, double most_cramped_range) {
  constexpr std::array kRoundSizes{0.03, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 1.0};
  constexpr double kFineEnoughIndoors = 0.1;  // m
  const double typical = median_range / 40;
  const double wanted =
      std::min(typical, std::max({most_cramped_range / 18, typical / 2, kFineEnoughIndoors}));
  return std::ranges::min(kRoundSizes, {},
                          [&](double size) { return std::abs(std::log(size / wanted)); });
}

bool moves_without_tilting(std::span<const Frame> frames) {
  Box visited;
  for (const Frame& frame : frames) {
    if (!frame.odometry_from_body || (*frame.odometry_from_body)(2, 2) < 1 - 1e-9) return false;
    visited.extend(frame.odometry_from_body->translation());
  }
  return !frames.empty() && !visited.sizes().isZero();
}

// One thin scan may be a lidar's that is still spinning up, and a flat one can be matched anyway.
bool is_sonar(std::span<const Frame> frames, bool all_flat) {
  constexpr size_t kEnoughToJudge = 8;
  constexpr size_t kFewestBeamsToMatch = 100;
  const auto is_sparse = [](const Frame& frame) {
    return frame.scan.hits.size() < kFewestBeamsToMatch;
  };
  return std::ranges::any_of(frames,
                             [](const Frame& frame) { return frame.scan.beam_width > 0; }) ||
         (frames.size() >= kEnoughToJudge && !all_flat && std::ranges::all_of(frames, is_sparse));
}

// One frame cannot tell a ground robot from a drone that has yet to take off.
Motion motion_without_scans(std::span<const Frame> frames) {
  const auto lacks_odometry = [](const Frame& frame) {
    return !frame.odometry_from_body || !frame.readings.images.empty();
  };
  if (std::ranges::all_of(frames, lacks_odometry)) return Motion::free;
  const auto is_level_with_first = [&](const Frame& frame) {
    return frame.odometry_from_body && (*frame.odometry_from_body)(2, 2) > 1 - 1e-9 &&
           (*frame.odometry_from_body)(2, 3) ==
               frames[0].odometry_from_body.value_or(Pose::Identity())(2, 3);
  };
  return frames.size() > 1 && std::ranges::all_of(frames, is_level_with_first) ? Motion::planar
                                                                               : Motion::gravity;
}

}  // namespace

Fields fields_of(SlamConfig& config) {
  Fields fields{
      {"seed", &config.seed, "Every random draw follows from this"},
      {"map.resolution", &config.resolution, "Voxel side (m); 0 chooses it from the sensor", 0,
       100},
      {"map.max_range", &config.max_range,
       "Longer beams only clear space up to here (m); 0 chooses it from the sensor", 0, 1e4},
      {"slam.motion", Choice(config.motion, {"auto", "planar", "gravity", "free"}),
       "Coordinates to estimate: x, y and yaw; those and z; or all six"},
      {"slam.method", Choice(config.method, {"segslam", "rbpf", "known_poses"}),
       "SegSLAM, one plain particle filter, or mapping alone"},
      {"slam.weighing", Choice(config.weighing, {"auto", "matching", "casting", "readings"}),
       "Match dense scans, cast the few beams of a sonar, or go by readings alone with no scans"},
      {"slam.beam_degrees", &config.beam_degrees,
       "Width of a sonar's beams, for a log that does not say", 0, 90},
      {"slam.segmentation", Choice(config.segmentation, {"motion_error", "predictive"}),
       "Cut by modelled drift, or where the map stops explaining the scans ahead"},
      {"slam.look_ahead", &config.look_ahead, "Scans by which predictive segmentation runs behind",
       1, 1000},
      {"slam.close_loops", &config.close_loops, "Look for earlier segments"},
      {"slam.throwaway_test", &config.throwaway_test,
       "Also test each re-entry by localising a spare particle cloud"},
      {"slam.drift_degrees", &config.drift_degrees,
       "Heading error of tracking over 100 voxels; sets how widely to search for loops", 0.001, 90},
      {"slam.lock_segments", &config.lock_segments, "Stop adding to places that were mapped twice"},
      {"slam.scenery", Choice(config.scenery, {"auto", "still", "changing"}),
       "Whether to leave out what moves and follow doors; auto does so in explore and live"},
      {"slam.global_map", Choice(config.global_map, {"graph", "min_entropy"}),
       "Export the pose graph's map, or the sharpest of several map samples"},
      {"slam.segment_drift_voxels", &config.segment_drift_voxels,
       "Modelled odometry drift at which a segment ends (voxels)", 0.1, 1e9},
      {"slam.sample_range_voxels", &config.sample_range_voxels,
       "How far beams reach in the map samples that plans are checked in (voxels)", 1, 1e4},
  };
  std::ranges::copy(fields_of(config.filter), std::back_inserter(fields));
  return fields;
}

SlamConfig with_defaults_from(SlamConfig config, std::span<const Frame> frames) {
  constexpr double kFarthestVoxels = 400;
  constexpr double kRangeWithoutPoints = 4;  // m; gives 0.1 m voxels
  std::vector<double> ranges;
  double most_cramped = std::numeric_limits<double>::infinity();
  bool all_flat = true;
  for (const Frame& frame : frames) {
    Points hits = frame.scan.hits;
    std::erase_if(hits, [](const Point& hit) { return !is_measurement(hit); });
    const Observation usable{0, frame.body_from_sensor, StoredScan({hits, {}})};
    std::vector<double> own;
    for (const Point& hit : hits) own.push_back(hit.norm());
    if (!own.empty()) most_cramped = std::min(most_cramped, percentile(own, 0.5));
    ranges.insert(ranges.end(), own.begin(), own.end());
    all_flat = all_flat && (hits.empty() || is_flat(usable.for_matching(1000).points));
  }
  if (!config.weighing)
    config.weighing = config.beam_degrees > 0 || is_sonar(frames, all_flat) ? Weighing::casting
                                                                            : Weighing::matching;
  if (config.weighing == Weighing::readings && !config.motion)
    config.motion = motion_without_scans(frames);
  if (config.weighing == Weighing::casting && !config.motion) config.motion = Motion::planar;
  if (config.weighing == Weighing::casting || are_sparse(frames)) {
    // Few beams fill a map only if its voxels are twice as large.
    for (double& range : ranges) range *= 2;
    most_cramped = std::numeric_limits<double>::infinity();
  }
  if (!config.motion) {
    const Motion in_three_dimensions =
        moves_without_tilting(frames) && !suits_inertial_filter(frames.back()) ? Motion::gravity
                                                                               : Motion::free;
    config.motion = all_flat && !ranges.empty() ? Motion::planar : in_three_dimensions;
  }
  if (config.resolution == 0) {
    config.resolution = resolution_for(
        ranges.empty() ? kRangeWithoutPoints : percentile(ranges, 0.5), most_cramped);
  }
  // The first scans may be taken in a closet, so the range follows the voxels and not the data.
  if (config.max_range == 0) config.max_range = std::min(kFarthestVoxels * config.resolution, 1e4);
  return config;
}

}  // namespace cenote
