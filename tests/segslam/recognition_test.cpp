#include <gtest/gtest.h>

#include <future>
#include <thread>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/sim/boulder_field.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/drivers/sim/range_sensor.hpp"
#include "cenote/keypoints/internal/recognizer.hpp"
#include "cenote/segslam/internal/belief.hpp"
#include "cenote/segslam/internal/slam_archive.hpp"

namespace cenote {
namespace {

constexpr int kScans = 14;
const SlamConfig kRolling{.resolution = 0.15, .motion = Motion::free, .filter = {.particles = 4}};

// The second log has its sensor rolled over, which no search about the vertical can undo.
std::vector<Frame> two_logs() {
  const auto world = make_mesh_world(make_boulder_field(1));
  const RangeSensor lidar({.view = {360, 120, 15}, .columns = 240, .rows = 80});
  std::vector<Frame> frames;
  for (int i = 0; i < 2 * kScans; ++i) {
    const Pose truth = level_pose({1.2 * (i % kScans) - 8, 0, 3}, 0) *
                       Eigen::AngleAxisd(i < kScans ? 0 : radians(40), Vector3::UnitX());
    frames.push_back(
        {0.5 * i, truth, Pose::Identity(), lidar.scan(*world, truth, {1, Stream::test})});
  }
  return frames;
}

TEST(Recognition, KeypointsCloseALoopWhereTheSearchCannot) {
  const std::vector<Frame> frames = two_logs();
  for (const Recognizer recognizer : {Recognizer::search, Recognizer::keypoints}) {
    Slam slam(kRolling);
    Belief(slam).recognise_by(recognition_by(recognizer, Motion::free));
    for (const Frame& frame : frames) {
      if (slam.scan_count() == kScans) SlamArchive::start_new_log(slam);
      slam.update(frame);
    }
    slam.finish();
    const Vector6 error =
        difference(slam.trajectory().back().pose, frames.back().odometry_from_body.value());
    EXPECT_EQ(slam.island_count(), recognizer == Recognizer::keypoints ? 1 : 2);
    EXPECT_EQ(error.norm() < 0.1, recognizer == Recognizer::keypoints) << error.norm();
  }
}

// The recogniser does not return until the log has been tracked to its end.
TEST(Recognition, InTheBackgroundNoScanWaitsForIt) {
  std::promise<void> log_ended;
  const std::shared_future<void> end = log_ended.get_future();
  std::atomic<bool> has_begun = false;
  std::atomic<bool> held_up_tracking = false;
  Slam slam(kRolling);
  Belief(slam).set_schedule(Schedule::when_done);
  Belief(slam).recognise_by([&](const Octree&, const Octree&) {
    has_begun = true;
    held_up_tracking = end.wait_for(std::chrono::minutes(1)) == std::future_status::timeout;
    return MapMatch{.alignment = {}, .overlap = {}, .refusal = "not recognised"};
  });
  const std::vector<Frame> frames = two_logs();
  for (const Frame& frame : frames) {
    if (slam.scan_count() == kScans) SlamArchive::start_new_log(slam);
    slam.update(frame);
    // Any other task ends before the next scan, so that the test repeats exactly.
    while (!has_begun && Belief(slam).is_working()) std::this_thread::yield();
  }
  EXPECT_TRUE(has_begun);
  log_ended.set_value();
  slam.finish();
  EXPECT_FALSE(held_up_tracking);
  EXPECT_EQ(slam.trajectory().size(), frames.size());
}

}  // namespace
}  // namespace cenote
