#include "cenote/core/error.hpp"
#include "cenote/tests/octree/dense_grid.hpp"
#include "cenote/tests/octree/every_target.hpp"

namespace cenote {
namespace {

using Insertion = EveryTarget;
INSTANTIATE_TEST_SUITE_P(, Insertion, EveryTarget::targets(), EveryTarget::name);

// Long enough to be split across many windows.
TEST_P(Insertion, ABeamClearsAnUnbrokenLineAndMarksItsEnd) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    const Pose pose = random_pose(random, 1e5);
    const Scan scan{random_points(random, 1, seed % 2 == 0 ? 3 : 60), {}};
    Octree map(0.1);
    map.insert(scan, pose);
    const Voxel end = map.voxel_at(pose * scan.hits[0].cast<double>());
    RC_ASSERT(map.evidence(end) == 17);

    const Vector3 from = pose.translation();
    const Vector3 to = map.centre_of(end);
    int axis = 0;
    const int length = (end - map.voxel_at(from)).cwiseAbs().maxCoeff(&axis);
    std::set<int> layers;
    map.for_each_cube([&](const Voxel& voxel, int, Evidence) {
      const Vector3 centre = map.centre_of(voxel);
      RC_ASSERT((from + closest_fraction(from, to, centre) * (to - from) - centre).norm() < 0.09);
      layers.insert(voxel[axis]);
    });
    RC_ASSERT(std::ssize(layers) == length + 1);
    RC_ASSERT(map.statistics().occupied_voxels == 1U);
  });
}

TEST_P(Insertion, AScanIsTheUnionOfItsBeamsWithHitsWinning) {
  Random random(3, Stream::test);
  const Scan scan{random_points(random, 700, 30), random_points(random, 50, 30)};
  const Pose pose = random_pose(random, 5);
  Octree whole(0.1);
  whole.insert(scan, pose);

  std::map<std::array<int, 3>, Evidence> expected;
  const auto add_alone = [&](const Scan& beam) {
    Octree alone(0.1);
    alone.insert(beam, pose);
    alone.for_each_cube([&](const Voxel& v, int, Evidence value) {
      Evidence& kept = expected.try_emplace({v.x(), v.y(), v.z()}, value).first->second;
      kept = std::max(kept, value);
    });
  };
  for (const Point& hit : scan.hits) add_alone({{hit}, {}});
  for (const Point& end : scan.no_returns) add_alone({{}, {end}});
  EXPECT_EQ(whole.statistics().observed_voxels(), expected.size());
  for (const auto& [voxel, value] : expected) ASSERT_EQ(whole.evidence(Voxel(voxel.data())), value);
}

TEST_P(Insertion, UnusablePointsDoNoHarm) {
  constexpr float kNan = std::numeric_limits<float>::quiet_NaN();
  constexpr float kInfinity = std::numeric_limits<float>::infinity();
  const Points junk{{0, 0, 0}, {kNan, 1, 1}, {1, kInfinity, 1}, {3e38F, 3e38F, 0}};
  Octree map(0.1);
  map.insert({}, Pose::Identity());
  map.insert({junk, junk}, Pose::Identity());
  map.insert_surface(junk, Pose::Identity());
  EXPECT_EQ(map.memory_bytes(), Octree(0.1).memory_bytes());
}

TEST_P(Insertion, ABeamBeyondTheRangeOnlyClearsUpToIt) {
  Octree map(1);
  map.insert({{{100, 0, 0}}, {}}, level_pose({0.5, 0.5, 0.5}, 0), 10);
  EXPECT_EQ(map.statistics().occupied_voxels, 0U);
  EXPECT_EQ(map.statistics().free_voxels, 10U);
}

TEST(Evidence, AnObjectThatMovedFades) {
  Octree map(0.1);
  const Pose sensor = level_pose({0.05, 0.05, 0.05}, 0);
  for (int i = 0; i < 20; ++i) map.insert({{{2, 0.4F, 0}}, {}}, sensor);
  EXPECT_EQ(map.evidence({20, 4, 0}), kSurelyOccupied);
  for (int i = 0; i < 10; ++i) map.insert({{{5, 1, 0}}, {}}, sensor);
  EXPECT_LT(map.evidence({20, 4, 0}), 0);
}

TEST(Evidence, GrazingBeamsDoNotErodeAFloor) {
  Octree map(0.1);
  for (int x = 0; x < 100; ++x) map.fill({x, 0, 0}, 1, 17);
  for (int i = 0; i < 20; ++i)
    map.insert({{{9.9F, 0, -0.5F}}, {}}, level_pose({0.05, 0.05, 0.55}, 0));
  for (int x = 0; x < 100; ++x) EXPECT_GT(map.evidence({x, 0, 0}), 0) << x;
}

TEST(Extent, GrowsToHoldPlacesFarApart) {
  Octree map(0.05);
  for (const Vector3& place :
       {Vector3(6e5, 5.3e6, 100), Vector3(-9e6, -9e6, 0), Vector3(0, 0, 0)}) {
    map.insert({{{1.01F, 0.01F, 0.01F}}, {}}, level_pose(place, 0));
    EXPECT_GT(map.evidence(map.voxel_at(place + Vector3(1.01, 0.01, 0.01))), 0);
  }
  EXPECT_EQ(map.statistics().occupied_voxels, 3U);
  EXPECT_LT(map.memory_bytes(), 20000U);
  EXPECT_THROW(map.voxel_at({1e12, 0, 0}), InputError);
  EXPECT_THROW(Octree(0), InputError);
}

}  // namespace
}  // namespace cenote
