#include "cenote/segslam/slam.hpp"

#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

SlamConfig small_slam() {
  SlamConfig config;
  config.resolution = 0.1;
  config.filter = {.particles = 5, .lead_points = 800};
  config.segment_drift_voxels = 1.5;
  return config;
}

Slam slam_after(const std::vector<Frame>& frames, const SlamConfig& config = small_slam()) {
  Slam slam(config);
  for (const Frame& frame : frames) slam.update(frame);
  return slam;
}

double error_of(const Slam& slam, const Drive& drive) {
  return trajectory_error(paired_by_time(slam.trajectory(), drive.truth, 1e-6)).rms;
}

TEST(SegSlam, CutsSegmentsAndStaysOnTrackAcrossThem) {
  const Drive drive = drive_through_room(24);
  const Slam slam = slam_after(drive.frames);
  EXPECT_GE(slam.segment_count(), 3U);
  ASSERT_EQ(slam.trajectory().size(), 24U);
  EXPECT_TRUE(slam.trajectory().front().pose.isApprox(drive.truth.front().pose));
  EXPECT_LT(error_of(slam, drive), 0.01);
  EXPECT_NEAR(slam.global_map().clearance({0, 3.5, 0.5}, 2, Unknown::passes), 0.5, 0.11);
}

TEST(SegSlam, SamplesCombineVersionsOfSegmentsIntoOneWorld) {
  Slam slam = slam_after(drive_through_room(24).frames);
  const std::vector<MapSample> samples = slam.map_samples(4, 99);
  ASSERT_EQ(samples.size(), 4U);
  std::set<double> placements;
  for (const MapSample& sample : samples) {
    ASSERT_EQ(sample.pieces.size(), slam.segment_count());
    placements.insert(sample.pieces.back().world_from_map.translation().x());
    EXPECT_NEAR(sample.fused().clearance({0, 0.5, 0}, 3, Unknown::passes), 1, 0.11);
  }
  EXPECT_GT(placements.size(), 1U);
  EXPECT_EQ(slam.map_samples(1, 1).front().pieces.size(), 2U);
}

TEST(SegSlam, TracksWithoutOdometryAndThroughEmptyScans) {
  Drive drive = drive_through_room(16);
  for (Frame& frame : drive.frames) frame.odometry_from_body.reset();
  drive.frames[9].scan = {};
  EXPECT_LT(error_of(slam_after(drive.frames), drive), 0.03);
}

TEST(SegSlam, KeepsMillimetresAtUtmCoordinates) {
  Drive drive = drive_through_room(8);
  const Pose far = level_pose({6e5, 5.3e6, 300}, 0);
  for (Frame& frame : drive.frames)
    frame.odometry_from_body = far * frame.odometry_from_body.value();
  EXPECT_LT(error_of(slam_after(drive.frames), drive), 0.01);
}

TEST(SegSlam, PlacesTheSensorOnTheBody) {
  Drive drive = drive_through_room(10);
  const Pose body_from_sensor = level_pose({0.5, 0.2, 0.3}, 2);
  for (Frame& frame : drive.frames) {
    frame.body_from_sensor = body_from_sensor;
    frame.odometry_from_body = frame.odometry_from_body.value() * body_from_sensor.inverse();
  }
  const Pose sensor = slam_after(drive.frames).world_from_body() * body_from_sensor;
  EXPECT_LT(difference(sensor, drive.truth.back().pose).norm(), 0.02);
}

TEST(SegSlam, DefaultsFollowTheScans) {
  Frame flat;
  flat.scan.hits = {{2, 0, 0}, {0, 2, 0}, {-2, 1, 0}};
  Frame outdoors;
  outdoors.scan.hits = {{12, 0, 1}, {0, 12, -2}, {40, 0, 5}};
  const SlamConfig indoor = with_defaults_from({}, {&flat, 1});
  const SlamConfig outdoor = with_defaults_from({}, {&outdoors, 1});
  EXPECT_EQ(indoor.motion, Motion::planar);
  EXPECT_EQ(outdoor.motion, Motion::free);
  EXPECT_LT(indoor.resolution, 0.1);
  EXPECT_GT(outdoor.resolution, 0.2);
}

TEST(SegSlam, RefusesBadSettingsAndOdometry) {
  SlamConfig config;
  config.filter.particles = 0;
  EXPECT_THAT(refusal_of([&] { Slam{config}; }), HasSubstr("filter.particles"));
  Frame frame;
  frame.odometry_from_body = level_pose({std::nan(""), 0, 0}, 0);
  EXPECT_THAT(refusal_of([&] { Slam({}).update(frame); }), HasSubstr("not finite"));
}

}  // namespace
}  // namespace cenote
