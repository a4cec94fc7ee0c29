#include <gtest/gtest.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/sim/boulder_field.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/drivers/sim/range_sensor.hpp"
#include "cenote/keypoints/internal/recognizer.hpp"
#include "cenote/segslam/internal/belief.hpp"
#include "cenote/segslam/internal/slam_archive.hpp"

namespace cenote {
namespace {

// The second log has its sensor rolled over, which no search about the vertical can undo.
TEST(Recognition, KeypointsCloseALoopWhereTheSearchCannot) {
  constexpr int kScans = 14;
  const auto world = make_mesh_world(make_boulder_field(1));
  const RangeSensor lidar({.view = {360, 120, 15}, .columns = 240, .rows = 80});
  std::vector<Frame> frames;
  for (int i = 0; i < 2 * kScans; ++i) {
    const Pose truth = level_pose({1.2 * (i % kScans) - 8, 0, 3}, 0) *
                       Eigen::AngleAxisd(i < kScans ? 0 : radians(40), Vector3::UnitX());
    frames.push_back(
        {0.5 * i, truth, Pose::Identity(), lidar.scan(*world, truth, {1, Stream::test})});
  }
  for (const Recognizer recognizer : {Recognizer::search, Recognizer::keypoints}) {
    Slam slam({.resolution = 0.15, .motion = Motion::free, .filter = {.particles = 4}});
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

}  // namespace
}  // namespace cenote
