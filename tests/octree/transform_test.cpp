// Compaction, merging and surface data.

#include "cenote/core/error.hpp"
#include "cenote/tests/octree/dense_grid.hpp"

namespace cenote {
namespace {

TEST(Compacting, EachKindSavesMoreThanTheLast) {
  Octree map(1);
  map.fill(Voxel::Zero(), 32, -8);
  map.fill({20, 20, 20}, 2, -16);  // Goes once values are rounded.
  map.fill({3, 3, 3}, 1, 0);       // Goes once it can be overruled.
  map.fill({30, 3, 3}, 1, 17);     // Always stays.
  size_t bytes = map.memory_bytes();
  for (const Compaction kind : {Compaction::lossless, Compaction::thresholded, Compaction::fuzzy}) {
    Octree compacted = map;
    compacted.compact(kind);
    EXPECT_LT(compacted.memory_bytes(), bytes);
    bytes = compacted.memory_bytes();
    EXPECT_GT(compacted.evidence({30, 3, 3}), 0);
    EXPECT_EQ(compacted.evidence({3, 3, 3}), kind == Compaction::fuzzy ? kSurelyFree : 0);
  }
  EXPECT_EQ(map.evidence({20, 20, 20}), -16);
}

TEST(Compacting, ABrickOfTwoLevelsIsSmallUntilItGetsAThird) {
  const Scan scan{{Point(6.5, 0.5, 0.5)}, {}};
  Octree map(1);
  map.insert(scan, Pose::Identity());
  const size_t small = map.memory_bytes();
  const Octree seen_once = map;
  map.insert(scan, Pose::Identity());
  EXPECT_EQ(map.memory_bytes(), small + 512);
  Octree thresholded = map;
  thresholded.compact(Compaction::thresholded);
  EXPECT_EQ(thresholded.memory_bytes(), small);

  const auto row_of = [](const Octree& each) {
    return std::array<int, 3>{each.evidence({3, 0, 0}), each.evidence({6, 0, 0}),
                              each.evidence({7, 0, 0})};
  };
  EXPECT_EQ(row_of(seen_once), (std::array{-8, 17, 0}));
  EXPECT_EQ(row_of(map), (std::array{-16, 34, 0}));
  EXPECT_EQ(row_of(thresholded), (std::array<int, 3>{kSurelyFree, kSurelyOccupied, 0}));
}

TEST(Merging, MovesEvidenceAndLosesNoObstacle) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    const Octree source = random_map(random);
    const Pose pose = random_pose(random, 100);
    Octree merged(1);
    merged.merge(source, pose);
    source.for_each_cube([&](const Voxel& corner, int, Evidence value) {
      if (value > 0)
        RC_ASSERT(merged.evidence(merged.voxel_at(pose * source.centre_of(corner))) >= value);
    });
    for (int probe = 0; probe < 200; ++probe) {
      const Voxel voxel = merged.voxel_at(pose * random_point(random, 20));
      const Evidence original =
          source.evidence(source.voxel_at(pose.inverse() * merged.centre_of(voxel)));
      RC_ASSERT(merged.evidence(voxel) == original || merged.evidence(voxel) > 0);
    }
  });
}

TEST(Merging, KeepsToItsWindowAndRefusesAnotherResolution) {
  Octree source(1);
  source.fill(Voxel::Zero(), 32, -8);
  Octree merged(1);
  merged.merge(source, Pose::Identity(), Box(Vector3(1, 1, 1), Vector3(9, 2, 2)));
  EXPECT_EQ(merged.statistics().free_voxels, 2U * 512);
  merged.merge(merged, Pose::Identity());
  EXPECT_EQ(merged.evidence({1, 1, 1}), -16);
  EXPECT_THROW(merged.merge(Octree(2), Pose::Identity()), InputError);
}

TEST(Surfaces, GiveAPlaneFarFinerThanAVoxelEvenAfterAMerge) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    Points patch = random_points(random, 1000, 1);
    for (Point& point : patch) point.z() = static_cast<float>(2 + 0.005 * random.normal());
    const Pose first = random_pose(random, 5e6);
    const Pose second = random_pose(random, 10);
    Octree map(0.1);
    map.insert_surface(patch, first);
    Octree moved(0.1);
    moved.merge(map, second);
    for (const auto& [held, pose] : {std::pair(map, first), std::pair(moved, second * first)}) {
      const Vector3 on_plane = pose * Vector3(0, 0, 2);
      const auto plane = held.plane_near(on_plane);
      RC_ASSERT(plane.has_value());
      RC_ASSERT(std::abs(plane->normal.dot(pose.linear().col(2))) > 0.999);
      RC_ASSERT(std::abs(plane->normal.dot(on_plane - plane->point)) < 0.005);
    }
  });
}

TEST(Surfaces, GiveNoPlaneForALineABlobOrNothing) {
  Random random(5, Stream::test);
  Points line = random_points(random, 300, 1);
  for (Point& point : line) point.tail<2>() *= 0.01F;
  for (const Points& points : {line, random_points(random, 3000, 1), Points()}) {
    Octree map(0.1);
    map.insert_surface(points, Pose::Identity());
    EXPECT_FALSE(map.plane_near(Vector3::Zero()));
  }
}

}  // namespace
}  // namespace cenote
