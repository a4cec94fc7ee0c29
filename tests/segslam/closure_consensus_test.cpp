#include "cenote/segslam/internal/closure/closure_consensus.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

// A view of 20 scans, from a robot that moves 0.1 m a scan.
ClosureConsensus::Match view_from(size_t first_scan, const Pose& correction) {
  return {first_scan, first_scan + 19, {0.1 * static_cast<double>(first_scan), 0, 1}, correction};
}

const Pose kDrift = level_pose({0.5, 3, 0}, radians(3));

TEST(ClosureConsensus, ThreeSeparateViewsConfirmACorrectionDespiteAWrongOne) {
  ClosureConsensus consensus(0.5);
  EXPECT_FALSE(consensus.add(view_from(0, kDrift)));
  EXPECT_FALSE(consensus.add(view_from(20, level_pose({-2, 1, 0}, 0))));
  EXPECT_FALSE(consensus.add(view_from(40, level_pose({0.2, 0, 0}, 0) * kDrift)));
  EXPECT_TRUE(consensus.add(view_from(60, kDrift)));
  EXPECT_FALSE(consensus.add(view_from(80, level_pose({-2, 1, 0}, 0))));
}

TEST(ClosureConsensus, ViewsThatShareScansCountOnce) {
  ClosureConsensus consensus(0.5);
  for (size_t first = 0; first < 40; first += 4)
    EXPECT_FALSE(consensus.add(view_from(first, kDrift))) << first;
  EXPECT_TRUE(consensus.add(view_from(40, kDrift)));
}

TEST(ClosureConsensus, ViewsThatAllSlideToOneCornerDoNotAgree) {
  ClosureConsensus consensus(0.5);
  for (size_t first = 0; first < 200; first += 20) {
    const Pose to_corner = level_pose({25 - 0.1 * static_cast<double>(first), 0, 0}, 0);
    EXPECT_FALSE(consensus.add(view_from(first, to_corner))) << first;
  }
}

}  // namespace
}  // namespace cenote
