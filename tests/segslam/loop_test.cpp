#include <thread>

#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/match/internal/overlap.hpp"
#include "cenote/segslam/internal/belief.hpp"
#include "cenote/segslam/internal/closure/particle_check.hpp"
#include "cenote/segslam/internal/closure/segment_maps.hpp"
#include "cenote/segslam/internal/submaps/segmentation.hpp"
#include "cenote/segslam/slam.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/ring.hpp"

namespace cenote {
namespace {

SlamConfig ring_config() {
  SlamConfig config;
  config.resolution = 0.1;
  config.filter.particles = 6;
  config.segment_drift_voxels = 3;
  return config;
}

struct Outcome {
  Slam slam;
  double error = 0;

  explicit Outcome(const Drive& drive, const SlamConfig& config = ring_config()) : slam(config) {
    for (const Frame& frame : drive.frames) slam.update(frame);
    slam.finish();
    error = trajectory_error(paired_by_time(slam.trajectory(), drive.truth, 1e-6)).rms;
  }
};

double largest_correction(const Slam& slam) {
  double largest = 0;
  for (const Closure& closure : slam.closures()) {
    if (closure.refusal.empty()) largest = std::max(largest, closure.correction);
  }
  return largest;
}

TEST(Loops, ClosingOneRepairsThePathAndEveryClosureIsTrue) {
  const Drive drive =
      with_blackout(drive_round_ring(1.25), 40, 28, level_pose({0, 0, 0}, radians(0.2)));
  SlamConfig config = ring_config();
  config.throwaway_test = true;
  const Outcome closed(drive, config);
  config.close_loops = false;
  const Outcome open(drive, config);
  EXPECT_EQ(open.slam.loop_closure_count(), 0U);
  EXPECT_GT(largest_correction(closed.slam), 0.5);
  EXPECT_LT(closed.error, open.error / 2);
  for (const Closure& closure : closed.slam.closures()) {
    const Pose truth =
        drive.truth[closure.earlier_scan].pose.inverse() * drive.truth[closure.scan].pose;
    EXPECT_TRUE(!closure.refusal.empty() ||
                difference(closure.earlier_from_body, truth).norm() < 0.1);
  }
  // The robot's own estimate and the map that it steers by have followed.
  EXPECT_LT(difference(closed.slam.world_from_body(), drive.truth.back().pose).norm(), 0.2);
}

TEST(Loops, TheLiveMapAndItsFrameChangeTogether) {
  const Drive drive =
      with_blackout(drive_round_ring(1.25), 40, 28, level_pose({0, 0, 0}, radians(0.2)));
  for (const size_t asked_every : {1, 150}) {
    Slam slam(ring_config());
    for (size_t scan = 0; scan < drive.frames.size(); ++scan) {
      slam.update(drive.frames[scan]);
      if (scan % asked_every == 0) slam.live_map();
    }
    EXPECT_GT(slam.world_from_track().translation().norm(), 0.1);
    const Frame& last = drive.frames.back();
    EXPECT_GT(
        overlap_of(slam.live_map(), last.scan.hits, slam.world_from_body() * last.body_from_sensor)
            .agreement,
        0.95);
    const Frame& early = drive.frames[5];
    EXPECT_GT(overlap_of(slam.live_map(), early.scan.hits,
                         slam.trajectory()[5].pose * early.body_from_sensor)
                  .agreement,
              0.95);
  }
}

TEST(Loops, OneClosesInTheBackgroundToo) {
  const Drive drive =
      with_blackout(drive_round_ring(1.25), 40, 28, level_pose({0, 0, 0}, radians(0.2)));
  for (const Schedule schedule : {Schedule::lagged, Schedule::when_done}) {
    Slam slam(ring_config());
    Belief(slam).set_schedule(schedule);
    for (const Frame& frame : drive.frames) {
      slam.update(frame);
      // Each task ends before the next scan, so that the test repeats exactly.
      while (Belief(slam).is_working()) std::this_thread::yield();
    }
    EXPECT_GT(largest_correction(slam), 0.5);
    EXPECT_LT(difference(slam.world_from_body(), drive.truth.back().pose).norm(), 0.2);
  }
}

TEST(Loops, LaterLapsAddNoSegmentsAndStayOnTheMap) {
  const Outcome two(drive_round_ring(2.2));
  const Outcome four(drive_round_ring(4));
  EXPECT_LE(four.slam.segment_count(), two.slam.segment_count() + 1);
  EXPECT_EQ(four.slam.trajectory().size(), 440U);
  EXPECT_LT(four.error, 0.03);
}

TEST(Recovery, SurvivesAWildOdometryStepAndAGapWithNoOdometry) {
  const Drive wild = with_blackout(drive_round_ring(0.5), 30, 1, level_pose({2.5, -1.5, 0}, 1));
  Drive gapped = drive_round_ring(0.5);
  gapped.frames.erase(gapped.frames.begin() + 30, gapped.frames.begin() + 35);
  for (Frame& frame : gapped.frames) frame.odometry_from_body.reset();
  for (Drive drive : {wild, gapped}) {
    std::erase_if(drive.frames, [](const Frame& frame) { return frame.scan.hits.empty(); });
    const Outcome outcome(drive);
    EXPECT_TRUE(outcome.slam.losses().empty());
    EXPECT_LT(outcome.error, 0.03);
  }
}

TEST(Recovery, SurvivesOdometryThatLeapsOnlyInHeading) {
  Drive whole = drive_round_ring(0.5);
  // A laser that sees only ahead has little behind it in its first maps to contradict.
  for (Frame& frame : whole.frames) {
    std::erase_if(frame.scan.hits, [](const Point& hit) { return hit.x() < 0; });
    frame.scan.no_returns.clear();
  }
  for (const size_t scan : {2, 3, 4, 20, 40}) {
    for (const double turn : {-150, -90, 110, 180}) {
      Drive drive = with_blackout(whole, scan, 1, level_pose(Vector3::Zero(), radians(turn)));
      drive.frames[scan].scan = whole.frames[scan].scan;
      drive.frames.resize(scan + 5);
      EXPECT_LT(Outcome(drive).error, 0.03) << turn << " degrees at scan " << scan;
    }
  }
}

TEST(Recovery, SaysWhenItIsLostKeepsTheMapCleanAndRejoins) {
  Drive drive = drive_round_ring(1.3);
  drive.frames.erase(drive.frames.begin() + 30, drive.frames.begin() + 65);
  for (Frame& frame : drive.frames) frame.odometry_from_body.reset();
  const Outcome rejoined(drive);
  EXPECT_EQ(rejoined.slam.losses(), std::vector<size_t>{30});
  EXPECT_EQ(rejoined.slam.island_count(), 1U);
  EXPECT_LT(rejoined.error, 0.1);

  drive.frames.resize(40);
  const Outcome apart(drive);
  drive.frames.resize(30);
  EXPECT_EQ(apart.slam.island_count(), 2U);
  EXPECT_EQ(apart.slam.global_map().statistics().occupied_voxels,
            Outcome(drive).slam.global_map().statistics().occupied_voxels);
}

TEST(Methods, EachTracksTheRing) {
  const Drive drive = drive_round_ring(0.6);
  SlamConfig config = ring_config();
  config.segmentation = Segmentation::predictive;
  config.global_map = GlobalMap::min_entropy;
  const Outcome predictive(drive, config);
  EXPECT_GT(predictive.slam.segment_count(), 2U);
  EXPECT_LT(predictive.error, 0.03);

  config = ring_config();
  config.method = Method::rbpf;
  const Outcome plain(drive, config);
  EXPECT_EQ(plain.slam.segment_count(), 1U);
  EXPECT_LT(plain.error, 0.03);
  const double bits = plain.slam.global_map().statistics().entropy_bits;
  EXPECT_NEAR(predictive.slam.global_map().statistics().entropy_bits, bits, 0.1 * bits);

  config.method = Method::known_poses;
  EXPECT_TRUE(Outcome(drive, config)
                  .slam.world_from_body()
                  .isApprox(drive.frames.back().odometry_from_body.value()));
}

std::vector<Keyframe> true_keyframes(const Drive& drive) {
  std::vector<Keyframe> keyframes;
  for (const Frame& frame : drive.frames) {
    const size_t index = keyframes.size();
    keyframes.push_back({std::make_shared<Observation>(
                             Observation{index, Pose::Identity(), StoredScan(frame.scan)}),
                         drive.truth[index].pose});
  }
  return keyframes;
}

TEST(PredictiveScore, DropsWhereTheMapEnds) {
  const std::vector<Keyframe> keyframes = true_keyframes(drive_round_ring(0.5));
  const Octree map = map_of(std::span(keyframes).first(10), 0.1);
  EXPECT_GT(predictive_score(map, std::span(keyframes).subspan(8, 3)), 0.7);
  EXPECT_LT(predictive_score(map, std::span(keyframes).last(3)), 0.1);
}

TEST(ThrowawayFilter, SettlesOnATrueMatchOnly) {
  const std::vector<Keyframe> keyframes = true_keyframes(drive_round_ring(0.07));
  const Octree map = map_of(keyframes, 0.1);
  EXPECT_TRUE(
      cloud_settles_on(map, Pose::Identity(), keyframes, Motion::planar, {1, Stream::test}));
  EXPECT_FALSE(cloud_settles_on(map, level_pose({0.5, 0, 0}, 0), keyframes, Motion::planar,
                                {1, Stream::test}));
}

}  // namespace
}  // namespace cenote
