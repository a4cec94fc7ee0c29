#include "cenote/octree/internal/weighted_fusion.hpp"

#include "cenote/tests/octree/dense_grid.hpp"

namespace cenote {
namespace {

/// A wall on x = 0 with a doorway 0.8 m wide and high, from y = z = 0.
Octree doorway() {
  Octree map(0.1);
  map.fill(Voxel::Constant(-32), 64, kSurelyFree);
  for (int y = -32; y < 32; ++y) {
    for (int z = -32; z < 32; ++z) {
      if (y < 0 || y >= 8 || z < 0 || z >= 8) map.fill({0, y, z}, 1, kSurelyOccupied);
    }
  }
  return map;
}

TEST(WeightedFusion, ANearViewKeepsADoorwayOpenAgainstThreeFarOnes) {
  WeightedFusion weighted(0.1);
  Octree summed = doorway();
  weighted.add(doorway(), Pose::Identity(), Points{{-2, 0, 0}});
  for (const double error : {0.5, -0.5, 0.6}) {
    const Pose misaligned = level_pose({0, error, 0}, 0);
    weighted.add(doorway(), misaligned, Points{{-15, 0, 0}});
    summed.merge(doorway(), misaligned);
  }
  const Vector3 before(-1, 0.4, 0.4);
  const Vector3 beyond(1, 0.4, 0.4);
  EXPECT_TRUE(weighted.map().is_clear(before, beyond, 0.3, Unknown::blocks));
  EXPECT_FALSE(summed.is_clear(before, beyond, 0.3, Unknown::blocks));
  EXPECT_GT(weighted.map().evidence({0, -1, 4}), 0);
}

TEST(WeightedFusion, TheOrderOfTheSubmapsDoesNotMatter) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    std::vector<std::tuple<Octree, Pose, Points>> submaps;
    for (int i = 0; i < 3; ++i) {
      Octree map = random_map(random);
      const Pose pose = random_pose(random, 5 * map.resolution());
      submaps.emplace_back(map, pose, random_points(random, 2, 100 * map.resolution()));
    }
    const auto fused = [&] {
      WeightedFusion fusion(std::get<0>(submaps[0]).resolution());
      for (const auto& [map, pose, path] : submaps) fusion.add(map, pose, path);
      return fusion.map();
    };
    const Octree forwards = fused();
    std::ranges::reverse(submaps);
    const Octree backwards = fused();
    RC_ASSERT(forwards.statistics().occupied_voxels == backwards.statistics().occupied_voxels);
    RC_ASSERT(forwards.statistics().entropy_bits == backwards.statistics().entropy_bits);
  });
}

}  // namespace
}  // namespace cenote
