#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/drivers/sim/simulator.hpp"
#include "cenote/planner/internal/control/hover_follower.hpp"
#include "cenote/planner/internal/local/path_smoothing.hpp"
#include "cenote/planner/internal/local/rrt.hpp"
#include "cenote/planner/internal/local/sample_vote.hpp"
#include "cenote/planner/internal/local/view_gain.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"
#include "cenote/planner/internal/space/wavefront.hpp"
#include "cenote/tests/planner/planner_scenes.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

bool is_safe(const Path& path, const FreeSpace& space) {
  return std::isinf(space.safe_length(path));
}

TEST(SafeVoxelMasks, AgreeWithSphereQueries) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    Octree map(0.1);
    map.fill(Voxel::Constant(-16), 40, kSurelyFree);
    for (int i = 0; i < 6; ++i)
      map.fill(map.voxel_at(random_point(random, 1.3)), 1, i % 2 == 0 ? 0 : 9);
    ExplorerConfig config;
    config.vehicle.radius = random.uniform(0.05, 0.9);
    config.bounds = Box(Vector3(-9, -0.43, -9), Vector3(9, 9, 9));
    const FreeSpace space(map, config);
    const BrickMask safe = SafeVoxels(space).in_block(Block::Zero());
    for_each_in({Voxel::Zero(), Voxel::Constant(7)}, [&](const Voxel& voxel) {
      RC_ASSERT(holds(safe, voxel) == space.contains(map.centre_of(voxel)));
    });
  });
}

std::optional<Path> way_past_wall(const FreeSpace& space) {
  SafeRegions places(space);
  return path_between(places, Vector3::Zero(), {3.5, 0, 0}, 10000);
}

TEST(WavefrontSearch, FindsTheNarrowestOpeningThatTheVehicleFits) {
  EXPECT_FALSE(way_past_wall({walled_map(0.4), {}}));
  const FreeSpace space(walled_map(0.5), {});
  const Path path = way_past_wall(space).value();
  EXPECT_TRUE(is_safe(path, space));
  const Path shaped = rounded(shortened(path, space), space);
  EXPECT_TRUE(is_safe(shaped, space));
  EXPECT_LT(length_of(shaped), length_of(path));
  EXPECT_EQ(shaped.back(), path.back());
}

TEST(Rrt, GrowsOnlySafeEdgesAndRepeatsWithItsSeed) {
  const FreeSpace space(walled_map(2), {});
  const auto grow = [&](uint64_t seed) {
    return grow_rrt(space, Vector3::Zero(), space.map().bounds(), 1, 200, {seed, Stream::rrt});
  };
  const std::vector<RrtNode> tree = grow(1);
  ASSERT_GT(tree.size(), 50U);
  for (size_t node = 0; node < tree.size(); ++node)
    EXPECT_TRUE(is_safe(path_to(tree, node), space));
  EXPECT_EQ(grow(1).back().position, tree.back().position);
  EXPECT_NE(grow(2).back().position, tree.back().position);
}

TEST(Gain, FacesUnseenSpaceUnlessItIsOutOfBoundsOrWasLookedAt) {
  Octree map(0.1);
  map.fill(Voxel::Constant(-18), 36, kSurelyOccupied);
  map.fill(Voxel::Constant(-16), 32, kSurelyFree);
  ExplorerConfig config;
  config.view = {80, 60, 4.5};
  const auto best_by = [&](const ViewGain& gain) {
    return gain.gain_around(map, Vector3::Zero()).best();
  };
  EXPECT_EQ(best_by({config, 0.1}).share, 0);

  fill_box(map, {Vector3(-1, 1.6, -1), Vector3(1, 1.8, 1)}, 0);
  ViewGain gain(config, 0.1);
  const View view = best_by(gain);
  EXPECT_GT(view.share, 0.3);
  EXPECT_NEAR(view.volume, 21, 6);  // 0.85 sr from 1.8 m to 4.3 m
  EXPECT_NEAR(degrees(view.yaw), 90, 20);
  EXPECT_LT((view.focus - Vector3(0, 1.6, 0)).norm(), 0.3);
  gain.mark_taken({}, view.yaw);
  EXPECT_FALSE(gain.is_worth_a_trip(best_by(gain)));
  config.bounds = grown(Box(Vector3::Zero()), 1.5);
  EXPECT_EQ(best_by({config, 0.1}).share, 0);
}

TEST(SampleVotes, CountTheSamplesInWhichAPathIsClear) {
  const Pose same = Pose::Identity();
  const Pose aside = level_pose({0, 1.5, 0}, 0);
  const std::vector<Warp> warps{{{0, 2, 2}, {same, same, aside}}, {{2, 2, 2}, {same, aside, same}}};
  EXPECT_EQ(successes({{0, 2, 2}, {4, 2, 2}}, walled_map(2), warps, 3, 0.2),
            (std::vector{true, false, true}));
}

TEST(SampleVotes, EachRulePicksItsKindOfAction) {
  const std::vector votes{2, 9, 6, 10, 0};
  EXPECT_EQ(select(votes, 10, Selection::robust), 1U);
  EXPECT_EQ(select(votes, 10, Selection::median), 2U);
  EXPECT_EQ(select(votes, 10, Selection::discriminative), 4U);
  EXPECT_FALSE(select(std::vector{9, 8}, 10, Selection::median));
  EXPECT_FALSE(select(std::vector{7, 3}, 10, Selection::robust));
}

TEST(Gliding, TakesACornerSafelyAndFasterThanItsGuide) {
  const FreeSpace space(walled_map(2), {});
  const Path guide{{-1, -1, 2}, {1.2, -1, 2}, {1.2, 2, 2}, {4, 2, 2}};
  const Path curve = smoothed_along(guide, Vector3::Zero(), {}, space).value();
  EXPECT_TRUE(is_safe(curve, space));
  EXPECT_EQ(curve.back(), guide.back());
  const auto world = make_mesh_world(mesh_of_boxes({grown(Box(Vector3::Zero()), 50)}));
  const auto seconds_along = [&](const Path& path) {
    Simulator simulator(*world, {}, level_pose(path.front(), 0));
    HoverFollower follower({}, simulator.truth().back().pose);
    for (follower.follow(path); !follower.has_arrived();)
      simulator.step(follower.steer(simulator.truth().back().pose, 0.1));
    return simulator.time();
  };
  EXPECT_LT(seconds_along(curve), 0.8 * seconds_along(guide));
}

}  // namespace
}  // namespace cenote
