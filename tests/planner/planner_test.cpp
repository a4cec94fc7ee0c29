#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/drivers/sim/simulator.hpp"
#include "cenote/planner/internal/path_shaping.hpp"
#include "cenote/planner/internal/pilot.hpp"
#include "cenote/planner/internal/rrt.hpp"
#include "cenote/planner/internal/sample_vote.hpp"
#include "cenote/planner/internal/view_gain.hpp"
#include "cenote/planner/internal/wavefront.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scenes.hpp"

namespace cenote {
namespace {

// Free space from -1.6 m to 4.8 m, split at x = 2 by a wall with a square hole around y = z = 1.
Octree walled_map(double hole_width) {
  Octree map(0.1);
  map.fill(Voxel::Constant(-16), 64, kSurelyFree);
  fill_box(map, {Vector3(2, -1.6, -1.6), Vector3(2.1, 4.8, 4.8)}, kSurelyOccupied);
  fill_box(map, {Vector3(2, 1, 1), Vector3(2.1, 1 + hole_width, 1 + hole_width)}, kSurelyFree);
  return map;
}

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
  Wavefront wavefront(space, Vector3::Zero());
  while (const auto place = wavefront.next()) {
    if (place->position.x() > 3.2) return wavefront.path_to(place->id);
  }
  return std::nullopt;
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
  EXPECT_EQ(ViewGain(config, 0.1).best_view(map, Vector3::Zero()).gain, 0);

  fill_box(map, {Vector3(-1, 1.6, -1), Vector3(1, 1.8, 1)}, 0);
  ViewGain gain(config, 0.1);
  const View view = gain.best_view(map, Vector3::Zero());
  EXPECT_GT(view.gain, 0.3);
  EXPECT_NEAR(degrees(view.yaw), 90, 20);
  gain.mark_taken(view);
  EXPECT_EQ(gain.gain_of(map, view), 0);
  config.bounds = grown(Box(Vector3::Zero()), 1.5);
  EXPECT_EQ(ViewGain(config, 0.1).best_view(map, Vector3::Zero()).gain, 0);
}

TEST(SampleVotes, CountTheSamplesInWhichAPathIsClear) {
  const Octree open = walled_map(2);
  const Octree closed = walled_map(0.1);
  Octree faint(0.1);
  faint.fill({20, 20, 20}, 1, 17);
  const Pose here = Pose::Identity();
  const std::vector<MapSample> samples{{{{open, here}}},
                                       {{{closed, here}}},
                                       {{{open, level_pose({0, 1.5, 0}, 0)}}},
                                       {{{faint, here}, {open, here}}}};
  EXPECT_EQ(count_successes({{0, 2, 2}, {4, 2, 2}}, samples, 0.2), 2U);
}

TEST(Piloting, HoldsARandomPathWithinTheSafetyMarginAndStopsAtItsEnd) {
  const auto world = make_mesh_world(mesh_of_boxes({grown(Box(Vector3::Zero()), 50)}));
  check_property([&](uint32_t seed) {
    Random random(seed, Stream::test);
    Path path{Vector3::Zero()};
    for (int leg = 0; leg < 8; ++leg)
      path.push_back(path.back() + random_point(random, leg % 3 == 0 ? 3 : 0.3));
    SimulatorConfig config;
    config.sensor.rows = 1;
    Simulator simulator(*world, config, Pose::Identity());
    Pilot pilot({}, Vector3::Zero());
    pilot.follow(path, 1.0);
    for (int step = 0; step < 300; ++step) {
      simulator.step(pilot.steer(simulator.truth().back().pose, 0.1));
      RC_ASSERT((simulator.truth().back().pose.translation() - pilot.path().front()).norm() < 0.04);
    }
    RC_ASSERT(difference(simulator.truth().back().pose, level_pose(path.back(), 1)).norm() < 1e-3);
  });
}

}  // namespace
}  // namespace cenote
