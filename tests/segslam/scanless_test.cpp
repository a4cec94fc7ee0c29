#include <gtest/gtest.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/segslam/internal/scanless_slam.hpp"

namespace cenote {
namespace {

// The robot maps four posts, drives off blind and comes back with odometry that is 1.3 m out. The
// first post that it then sees fits its neighbour better, until the others show.
TEST(ScanlessSlam, KeepsARivalPairingUntilMoreSightingsDecide) {
  const std::vector<Vector3> posts{{3, 0, 0}, {3, 2, 0}, {-2, -3.5, 0}, {0.5, 6, 0}};
  ScanlessSlam slam(Motion::planar);
  double time = 0;
  const auto step = [&](const Vector3& odometry, size_t seen) {
    Frame frame{time += 0.1, level_pose(odometry, 0), Pose::Identity(), {}};
    for (size_t i = 0; i < seen; ++i) frame.readings.sightings.push_back({"", posts[i]});
    return slam.add(frame).translation().eval();
  };
  for (int i = 0; i < 20; ++i) step(Vector3::Zero(), posts.size());
  constexpr int kBlindSteps = 200;
  for (int i = 1; i <= kBlindSteps; ++i)
    step({15 * std::sin(kPi * i / kBlindSteps), 1.3 * i / kBlindSteps, 0}, 0);

  EXPECT_GT(step({0, 1.3, 0}, 1).y(), 1.2);
  EXPECT_GT(slam.hypothesis_count(), 1U);
  for (int i = 0; i < 5; ++i) step({0, 1.3, 0}, posts.size());
  EXPECT_LT(step({0, 1.3, 0}, posts.size()).norm(), 0.1);
  EXPECT_EQ(slam.best().landmarks().size(), posts.size());
}

}  // namespace
}  // namespace cenote
