#include "cenote/match/internal/scan_matcher.hpp"

#include "cenote/core/internal/thinning.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scenes.hpp"

namespace cenote {
namespace {

Alignment match_in(const World& world, const Pose& truth, const PosePrior& prior) {
  Octree map(0.1);
  for (const double x : {-0.5, 0.0, 0.5}) {
    const Pose pose = level_pose({x, 0, 0}, x);
    map.insert_surface(scan_of(world, pose).hits, pose);
  }
  const Points points = strided(thinned(scan_of(world, truth, 1).hits, 0.1), 800);
  return align_from_afar(map, {points, Vector3::Zero()}, prior);
}

TEST(ScanMatcher, FindsThePoseInARoom) {
  const auto world = make_mesh_world(room_mesh());
  check_property([&](uint32_t seed) {
    Random random(seed, Stream::test);
    const Pose truth = random_pose(random, 0.25, 0.03);
    const Alignment found = match_in(*world, truth, {});
    RC_ASSERT(difference(found.map_from_scan, truth).norm() < 0.01);
    RC_ASSERT(found.unconstrained.empty());
    RC_ASSERT(found.inlier_share > 0.6);
  });
}

TEST(ScanMatcher, LeansOnThePriorAlongACorridor) {
  const auto world =
      make_mesh_world(mesh_of_boxes({{Vector3(-90, -1.5, -1), Vector3(90, 1.5, 1.5)}}));
  const PosePrior prior{level_pose({0.3, 0.1, 0}, 0.02), Vector6::Constant(0.1)};
  const Alignment found = match_in(*world, Pose::Identity(), prior);
  ASSERT_EQ(found.unconstrained.size(), 1U);
  EXPECT_GT(std::abs(found.unconstrained[0].x()), 0.99);
  EXPECT_NEAR(found.map_from_scan.translation().x(), 0.3, 0.005);
  EXPECT_NEAR(found.map_from_scan.translation().y(), 0, 0.005);
  const Matrix6 covariance = posterior_covariance(prior, found.information);
  EXPECT_NEAR(covariance(0, 0), 0.01, 1e-3);
  EXPECT_LT(covariance(1, 1), 1e-4);
}

TEST(ScanMatcher, DoesNotTakeOneSideOfAWallForTheOther) {
  const auto world =
      make_mesh_world(mesh_of_boxes({{Vector3(-90, -1.5, -1), Vector3(90, 1.5, 1.5)},
                                     {Vector3(1, -1.5, -1), Vector3(1.15, 0.5, 1.5)}}));
  const Pose behind = level_pose({2.5, 0, 0}, 0);
  EXPECT_NEAR(
      match_in(*world, behind, {behind, Vector6::Constant(0.05)}).map_from_scan.translation().x(),
      2.5, 0.03);
}

TEST(ScanMatcher, LeavesFixedCoordinatesAlone) {
  const auto world = make_mesh_world(room_mesh());
  const PosePrior prior{level_pose({0.1, 0, 0.04}, 0), mask_of(Motion::planar)};
  const Pose found = match_in(*world, Pose::Identity(), prior).map_from_scan;
  EXPECT_NEAR(found.translation().x(), 0, 0.01);
  EXPECT_EQ(found.translation().z(), 0.04);
  EXPECT_NEAR(found(2, 2), 1, 1e-12);
}

TEST(ScanMatcher, KeepsThePriorWhenThereIsNothingToMatch) {
  const PosePrior prior{level_pose({1, 2, 3}, 1)};
  const Alignment found = align(Octree(0.1), {Points{{1, 0, 0}}}, prior.pose, prior, kFineStage);
  EXPECT_TRUE(found.map_from_scan.isApprox(prior.pose));
  EXPECT_EQ(found.unconstrained.size(), 6U);
  EXPECT_EQ(found.inlier_share, 0);
}

}  // namespace
}  // namespace cenote
