#include <gtest/gtest.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/octree/internal/storage.hpp"
#include "cenote/octree/internal/surface_stamp.hpp"

namespace cenote {
namespace {

TEST(SurfaceStamp, GivesThePlanesOfAnInsertionFromNearOrFar) {
  Random random(1, Stream::test);
  Points wall;
  for (int i = 0; i < 3000; ++i) {
    const double y = random.uniform(-2, 2);
    wall.emplace_back(3, y, random.uniform(-1, 1));
  }
  const Pose usual = level_pose({100.3, -7, 2}, 0.7);
  const SurfaceStamp stamp(wall, usual, 0.1);
  for (const double size : {0.0, 0.01, 0.02, 0.5}) {
    const Pose own = usual * level_pose({size, size / 2, 0}, size / 10);
    Octree map(0.1);
    stamp.add_to(map, own);
    const Octree earlier = map;
    stamp.add_to(map, own * level_pose({0.01, 0, 0}, 0));
    for (const auto& [each, range] : {std::pair(earlier, 3.0), {map, 3.005}}) {
      const Vector3 point = own * Vector3(range, 1.2, 0.1);
      const Plane plane = each.plane_near(point).value();
      EXPECT_NEAR(plane.normal.dot(point - plane.point), 0, 1e-3) << size;
    }
  }
}

TEST(Finder, FindsWhatTheTreeHoldsInAnyOrder) {
  Random random(2, Stream::test);
  const auto near_origin = [&](int reach) {
    Voxel voxel;
    for (int& part : voxel) part = static_cast<int>(random.index(2 * reach)) - reach;
    return voxel;
  };
  Octree map(0.1);
  for (int i = 0; i < 60; ++i) map.fill(near_origin(100), 1 + i, i % 2 == 0 ? 9 : -9);
  map.compact(Compaction::lossless);
  EvidenceTree::Finder finder(OctreeStorage::of(map).evidence);
  Voxel voxel = Voxel::Zero();
  for (int i = 0; i < 5000; ++i) {
    if (i % 10 == 0) voxel = near_origin(i % 100 == 0 ? 5000 : 150);
    voxel += near_origin(9);
    ASSERT_EQ(evidence_at(finder, voxel), map.evidence(voxel));
  }
}

}  // namespace
}  // namespace cenote
