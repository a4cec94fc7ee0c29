#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/core/internal/point_tree.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

TEST(Geometry, PerturbingByADifferenceArrives) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    const Pose from = random_pose(random, 100);
    const Pose to = random_pose(random, 100);
    RC_ASSERT(perturbed(from, difference(to, from)).isApprox(to, 1e-9));
  });
}

TEST(Geometry, TheMeanOfYawsWrapsAround) {
  const std::array poses{level_pose({0, 0, 0}, radians(170)), level_pose({4, 0, 0}, radians(-170))};
  const Pose mean = mean_pose(poses, std::array{1.0, 3.0});
  EXPECT_NEAR(degrees(yaw_of(mean)), -175, 1e-9);
  EXPECT_NEAR(mean.translation().x(), 3, 1e-9);
}

TEST(LinearAlgebra, WhiteningGivesBackInformationOfAnyRank) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    Matrix6 factor = Matrix6::Zero();
    for (double& each : factor.topRows(1 + random.index(6)).reshaped())
      each = random.uniform() - 0.5;
    for (int axis = 0; axis < 6; ++axis) factor.col(axis) *= std::array{0, 1, 100}[random.index(3)];
    const Matrix6 information = factor.transpose() * factor;
    const Matrix6 whitening = whitening_of(information);
    RC_ASSERT((whitening.transpose() * whitening - information).norm() <=
              1e-6 * information.norm());
  });
}

TEST(RandomStreams, DependOnEveryKeyAndOnNothingElse) {
  const uint64_t first = Random(1, Stream::proposal, 2, 3).bits();
  EXPECT_EQ(Random(1, Stream::proposal, 2, 3).bits(), first);
  for (Random other : {Random(2, Stream::proposal, 2, 3), Random(1, Stream::rrt, 2, 3),
                       Random(1, Stream::proposal, 3, 2), Random(1, Stream::proposal, 2, 4)}) {
    EXPECT_NE(other.bits(), first);
  }
}

TEST(RandomStreams, NormalDrawsHaveTheRightQuantiles) {
  Random random(1, Stream::test);
  std::vector<double> draws(20000);
  for (double& draw : draws) draw = random.normal();
  EXPECT_NEAR(percentile(draws, 0.5), 0, 0.03);
  EXPECT_NEAR(percentile(draws, 0.975), 1.96, 0.06);
}

TEST(Thinning, LeavesOnePointInEachOccupiedCube) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    const auto cubes_of = [](const Points& points) {
      std::set<std::array<float, 3>> cubes;
      for (const Point& p : points)
        cubes.insert({std::floor(p.x()), std::floor(p.y()), std::floor(p.z())});
      return cubes;
    };
    const Points points = random_points(random, 500, seed % 2 == 0 ? 3 : 300);
    const Points kept = thinned(points, 1);
    RC_ASSERT(cubes_of(kept) == cubes_of(points));
    RC_ASSERT(kept.size() == cubes_of(points).size());
  });
}

TEST(Thinning, CondensingDropsJunkAndTurnsFarHitsIntoNoReturns) {
  const Scan scan =
      condensed({{{1, 0, 0}, {0, 0, 0}, {std::nanf(""), 0, 0}, {0, 50, 0}}, {}}, 0.1, 10);
  ASSERT_EQ(scan.hits.size(), 1U);
  ASSERT_EQ(scan.no_returns.size(), 1U);
  EXPECT_TRUE(scan.no_returns[0].isApprox(Point(0, 10, 0)));
}

TEST(TrajectoryErrors, IgnoreARigidMotionButNotAMirror) {
  Random random(1, Stream::test);
  const Pose moved = random_pose(random, 1000);
  std::vector<PosePair> rigid;
  std::vector<PosePair> mirrored;
  for (int i = 0; i < 20; ++i) {
    const Pose truth = random_pose(random, 10);
    rigid.push_back({moved * truth, truth});
    mirrored.push_back({level_pose(-truth.translation(), 0), truth});
  }
  EXPECT_NEAR(trajectory_error(rigid).max, 0, 1e-9);
  EXPECT_GT(trajectory_error(mirrored).rms, 1);
}

TEST(TrajectoryErrors, PairByNearestTimeInAnyOrder) {
  const Trajectory truth{{2, level_pose({2, 0, 0}, 0)}, {1, level_pose({1, 0, 0}, 0)}};
  const auto pairs = paired_by_time({{1.01}, {1.5}, {1.98}}, truth, 0.05);
  ASSERT_EQ(pairs.size(), 2U);
  EXPECT_EQ(pairs[0].truth.translation().x(), 1);
  EXPECT_EQ(pairs[1].truth.translation().x(), 2);
}

TEST(PointTree, FindsWhatASearchOfAllPointsDoes) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    std::vector<Vector3> points(random.index(60));
    for (Vector3& point : points) point = random_point(random, 1);
    const Vector3 query = random_point(random, 1);
    const auto distance_of = [&](size_t i) { return (points[i] - query).norm(); };
    std::vector<size_t> expected;
    for (size_t i = 0; i < points.size(); ++i) {
      if (distance_of(i) < 0.7) expected.push_back(i);
    }
    std::ranges::sort(expected, {}, distance_of);
    expected.resize(std::min<size_t>(expected.size(), 4));
    RC_ASSERT(PointTree(points).nearest(query, 4, 0.7) == expected);
  });
}

}  // namespace
}  // namespace cenote
