#include "cenote/segslam/internal/samples/gap_filler.hpp"

#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scenes.hpp"

namespace cenote {
namespace {

Placements shifted_by(const Vector3& shift) { return {{{0, level_pose(shift, 0)}}}; }

Octree moved(const Octree& map, const Placements& before, const Placements& after) {
  const std::vector places{before.anchored(Vector3::Zero())};
  Octree result(map.resolution());
  for (GapFiller filler(map, {before, after, places}); !filler.is_done();) filler.fill(result, 7);
  return result;
}

TEST(GapFiller, MovesEveryKnownVoxelOnce) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    Octree map(0.1);
    map.fill(Voxel(-13, -21, -5), 24, kSurelyFree);
    const Voxel wall = map.voxel_at(random_point(random, 2));
    map.fill(wall, 1, kSurelyOccupied);
    const Voxel shift = map.voxel_at(random_point(random, 2));
    const Octree result = moved(map, {}, shifted_by(0.1 * shift.cast<double>()));
    RC_ASSERT(result.statistics().free_voxels == map.statistics().free_voxels);
    RC_ASSERT(result.statistics().occupied_voxels == 1U);
    RC_ASSERT(result.evidence(wall + shift) > 0);
  });
}

TEST(GapFiller, AddsUpMovesOfLessThanAVoxel) {
  Octree map(0.1);
  map.fill(Voxel::Zero(), 1, kSurelyOccupied);
  for (int step = 0; step < 10; ++step)
    map = moved(map, shifted_by({0.03 * step, 0, 0}), shifted_by({0.03 * (step + 1), 0, 0}));
  EXPECT_GT(map.evidence({3, 0, 0}), 0);
}

TEST(GapFiller, KeepsAWallThatOnlyAFewBeamsHaveGrazed) {
  Octree old(0.1);
  old.fill(Voxel::Zero(), 4, kSurelyOccupied);
  Octree traced(0.1);
  traced.fill({0, 0, 0}, 1, -8);
  traced.fill({1, 0, 0}, 1, kSurelyFree);
  const Placements same;
  const std::vector places{same.anchored(Vector3::Zero())};
  GapFiller(old, {same, same, places}).fill(traced, 100);
  EXPECT_EQ(traced.evidence({0, 0, 0}), kSurelyOccupied);
  EXPECT_EQ(traced.evidence({1, 0, 0}), kSurelyFree);
  EXPECT_EQ(traced.evidence({2, 0, 0}), kSurelyOccupied);
}

TEST(MapMotion, IsUnknownWhereTwoVisitsMoveApart) {
  const Placements before;
  const Placements after{{{0, Pose::Identity()}, {10, level_pose({1, 0, 0}, 0)}}};
  const std::vector places{before.anchored({0, 0, 0}, 0), before.anchored({0, 1, 0}, 10),
                           before.anchored({0, 20, 0}, 11)};
  const MapMotion motion(before, after, places);
  EXPECT_FALSE(motion.shift_at({0, 0, 0}, 0.1));
  EXPECT_EQ(motion.shift_at({0, 19, 0}, 0.1), Voxel(10, 0, 0));
}

}  // namespace
}  // namespace cenote
