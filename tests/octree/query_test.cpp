#include "cenote/octree/internal/averaging.hpp"
#include "cenote/tests/octree/dense_grid.hpp"
#include "cenote/tests/octree/every_target.hpp"

namespace cenote {
namespace {

bool stops(Evidence value, Unknown unknown) {
  return value > 0 || (value == 0 && unknown == Unknown::blocks);
}

// Amanatides and Woo's walk through every voxel.
RayEnd walk_grid(const DenseGrid& grid, const Vector3& origin, const Vector3& direction,
                 double reach, Unknown unknown) {
  Voxel voxel = origin.array().floor().cast<int>();
  for (double range = 0; range <= reach;) {
    if (stops(grid.at(voxel), unknown)) {
      return {static_cast<float>(range),
              grid.at(voxel) > 0 ? RayEnd::Cause::occupied : RayEnd::Cause::unknown};
    }
    int nearest = 0;
    range = std::numeric_limits<double>::infinity();
    for (int axis = 0; axis < 3; ++axis) {
      if (direction[axis] == 0) continue;
      const double exit =
          (voxel[axis] + (direction[axis] > 0 ? 1 : 0) - origin[axis]) / direction[axis];
      if (exit < range) nearest = axis;
      range = std::min(range, exit);
    }
    voxel[nearest] += direction[nearest] > 0 ? 1 : -1;
  }
  return {static_cast<float>(reach), RayEnd::Cause::out_of_range};
}

void check_casts(const Octree& map, const DenseGrid& grid, Random& random, Unknown unknown) {
  Points directions = random_points(random, 37, 1);
  directions.insert(directions.end(), {Point::UnitX(), -Point::UnitY(), Point(0, 1, -1)});
  for (Point& direction : directions) direction.normalize();
  const Vector3 origin = random_point(random, 22);
  const double reach = random.uniform(1, 50);
  // With a voxel far away and no limit on the range, a table would be too large to use.
  Octree sprawling = map;
  sprawling.fill(Voxel::Constant(1 << 20), 1, -1);
  const auto batched = map.cast(origin, directions, reach, unknown);
  const auto one_by_one = sprawling.cast(origin, directions, 1e4, unknown);
  for (size_t i = 0; i < directions.size(); ++i) {
    const RayEnd expected = walk_grid(grid, origin, directions[i].cast<double>(), reach, unknown);
    RC_ASSERT(batched[i].cause == expected.cause);
    RC_ASSERT(std::abs(batched[i].range - expected.range) < 1e-3F);
    RC_ASSERT(std::abs(std::min<double>(one_by_one[i].range, reach) - expected.range) < 1e-3);
  }
}

using Casting = EveryTarget;
INSTANTIATE_TEST_SUITE_P(, Casting, EveryTarget::targets(), EveryTarget::name);

TEST_P(Casting, MatchesAWalkThroughTheDenseGrid) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    Octree map = random_map(random);
    if (seed % 2 == 0) map.compact(Compaction::lossless);
    const DenseGrid grid = DenseGrid::of(map);
    check_casts(map, grid, random, Unknown::blocks);
    check_casts(map, grid, random, Unknown::passes);
  });
}

TEST_P(Casting, EndsInAnEmptyMapAndForUnusableDirections) {
  const Points directions{Point::UnitZ(), Point::Zero(), Point::Constant(std::nanf(""))};
  const double no_limit = std::numeric_limits<double>::infinity();
  for (const RayEnd& end : Octree(1).cast(Vector3::Zero(), directions, no_limit, Unknown::passes)) {
    EXPECT_EQ(end.cause, RayEnd::Cause::out_of_range);
  }
  EXPECT_EQ(Octree(1).cast(Vector3::Zero(), directions, 5, Unknown::blocks)[0].cause,
            RayEnd::Cause::unknown);
}

TEST(Spheres, MatchASearchOfTheDenseGrid) {
  check_property([](uint32_t seed, bool unknown_blocks) {
    Random random(seed, Stream::test);
    const Unknown unknown = unknown_blocks ? Unknown::blocks : Unknown::passes;
    const Octree map = random_map(random);
    const DenseGrid grid = DenseGrid::of(map);
    const Vector3 from = random_point(random, 10);
    const Vector3 to = random_point(random, 10);
    double to_sphere = 6;
    double to_sweep = 6;
    for_each_in({Voxel::Constant(-17), Voxel::Constant(16)}, [&](const Voxel& voxel) {
      if (!stops(grid.at(voxel), unknown)) return;
      const Vector3 centre = map.centre_of(voxel);
      to_sphere = std::min(to_sphere, (centre - from).norm());
      to_sweep = std::min(
          to_sweep, (from + closest_fraction(from, to, centre) * (to - from) - centre).norm());
    });
    RC_ASSERT(std::abs(map.clearance(from, 6, unknown) - to_sphere) < 1e-9);
    RC_ASSERT(map.is_clear(from, to_sphere - 1e-6, unknown));
    RC_ASSERT(map.is_clear(from, to, to_sweep - 1e-6, unknown));
    RC_ASSERT(to_sphere == 6 || !map.is_clear(from, to_sphere + 1e-6, unknown));
    RC_ASSERT(to_sweep == 6 || !map.is_clear(from, to, to_sweep + 1e-6, unknown));
  });
}

TEST(Entropy, IsTheSumOverObservedVoxelsWhateverIsFolded) {
  Random random(4, Stream::test);
  Octree map = random_map(random);
  const DenseGrid grid = DenseGrid::of(map);
  double bits = 0;
  double observed = 0;
  for (const Evidence value : grid.values()) {
    if (value == 0) continue;
    const double p = 1 / (1 + std::exp(-value / 20.0));
    bits -= p * std::log2(p) + (1 - p) * std::log2(1 - p);
    observed += 1;
  }
  EXPECT_NEAR(map.statistics().entropy_bits, bits, 1e-6);
  map.compact(Compaction::lossless);
  EXPECT_NEAR(map.statistics().entropy_bits, bits, 1e-6);
  EXPECT_NEAR(map.statistics().mean_information(), 1 - bits / observed, 1e-9);
  EXPECT_EQ(Octree(1).statistics().mean_information(), 0);
}

TEST(Entropy, OfTheAverageMapGrowsWhereMapsDisagree) {
  Octree free(1);
  free.fill(Voxel::Zero(), 2, -30);
  Octree walled = free;
  walled.fill(Voxel::Zero(), 1, 30);
  const double agreed = free.statistics().entropy_bits;
  EXPECT_NEAR(average_of(std::array{free, free}).entropy_bits, agreed, 1e-9);
  EXPECT_NEAR(average_of(std::array{free, walled}).entropy_bits, agreed * 7 / 8 + 1, 1e-9);
}

TEST(Cones, MarkTheirWholeEndAndNothingOutside) {
  Octree map(0.25);
  map.insert({{Point(20, 0, 0)}, {}, radians(6)}, Pose::Identity());
  EXPECT_GT(map.statistics().occupied_voxels, 40U);
  EXPECT_LT(map.evidence(map.voxel_at({15, 0.4, 0.4})), 0);
  map.for_each_cube([&](const Voxel& corner, int, Evidence evidence) {
    const Vector3 centre = map.centre_of(corner);
    EXPECT_LT(centre.tail<2>().norm(), centre.x() * std::tan(radians(3)) + 0.4);
    EXPECT_TRUE(evidence < 0 || std::abs(centre.norm() - 20) < 0.3);
  });
}

}  // namespace
}  // namespace cenote
