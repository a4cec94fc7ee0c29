// The adaptive count, the attitude filter, the sonar's gate and the tests of consistency.

#include "cenote/filter/internal/inertial/attitude_filter.hpp"
#include "cenote/filter/internal/particles/adaptive_count.hpp"
#include "cenote/filter/internal/particles/consistency.hpp"
#include "cenote/filter/internal/sensors/sonar_outlier_filter.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

Pose gaussian_pose(Random& random, double sigma) {
  Vector3 draw;
  for (double& part : draw) part = sigma * random.normal();
  return level_pose({draw.x(), draw.y(), 0}, draw.z() / 10);
}

std::vector<Pose> gaussian_cloud(Random& random, size_t count, double sigma) {
  std::vector<Pose> cloud(count);
  for (Pose& pose : cloud) pose = gaussian_pose(random, sigma);
  return cloud;
}

TEST(AdaptiveCount, GrowsWithTheSpread) {
  Random random(1, Stream::test);
  const auto count_for = [&](double sigma) {
    return kld_count(gaussian_cloud(random, 300, sigma), 0.1, 0.01, 0.05);
  };
  EXPECT_NEAR(count_for(0), 66,
              1);  // 6.6 is the 99% point of chi-square with one degree of freedom.
  EXPECT_GT(count_for(0.3), 3 * count_for(0.03));
}

TEST(AdaptiveCount, ASpentBudgetStillDoesTheFirstItem) {
  const std::vector<size_t> items(1000, 7);
  const auto work = [](size_t item) { EXPECT_EQ(item, 7U); };
  EXPECT_EQ(TimeBudget().spend(0, items, work), items.size());
  const size_t done = TimeBudget(1).spend(0, items, work);
  EXPECT_GE(done, 1U);
  EXPECT_LT(done, items.size());
}

TEST(Consistency, TellsAnHonestCloudFromAnOverconfidentOne) {
  Random random(2, Stream::test);
  const std::vector<Pose> cloud = gaussian_cloud(random, 200, 1);
  double nees = 0;
  int inside = 0;
  for (int trial = 0; trial < 50; ++trial) {
    const Pose truth = gaussian_pose(random, 1);
    nees += nees_of(cloud, truth) / 50;
    inside += credible_level(cloud, truth) <= 0.95 ? 1 : 0;
  }
  const auto [low, high] = nees_bounds(50);
  EXPECT_NEAR(low, 2.36, 0.01);
  EXPECT_NEAR(high, 3.72, 0.01);
  EXPECT_TRUE(low < nees && nees < high) << nees;
  EXPECT_GE(inside, 45);
  EXPECT_GT(credible_level(cloud, level_pose({6, 0, 0}, 0)), 0.99);
  EXPECT_NEAR(pose_entropy_bits(cloud, Motion::planar),
              1.5 * std::log2(2 * kPi * std::numbers::e) - std::log2(10), 0.3);
}

TEST(Attitude, LearnsTheBiasesAtRestAndIgnoresAPush) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    const Vector3 bias = random_point(random, 0.01);
    Pose truth = random_pose(random, 0, 0.5);
    AttitudeFilter filter;
    std::optional<Pose> level_from_world;
    for (int step = 0; step < 600; ++step) {
      const double time = step / 50.0;
      const Vector3 rate = time > 6 ? Vector3(0.3, -0.2, 0.5) : Vector3::Zero();
      const Vector3 push(time > 10 ? 6 : 0, 0, 9.81);
      truth = truth * Eigen::AngleAxisd(rate.norm() / 50, rate.normalized());
      const ImuSample sample{time, rate + bias + random_point(random, 0.002),
                             truth.linear().transpose() * push + random_point(random, 0.03)};
      RC_ASSERT(filter.advance({&sample, 1}, time));
      if (step == 290) level_from_world = filter.attitude() * truth.inverse();
    }
    RC_ASSERT((filter.bias() - bias).norm() < 1e-3);
    RC_ASSERT((*level_from_world)(2, 2) > std::cos(radians(0.5)));
    RC_ASSERT(angle_of(filter.attitude().inverse() * *level_from_world * truth) < radians(1));
  });
}

TEST(SonarOutlierFilter, PassesAWallAndStopsStrayRanges) {
  Scan scan;
  for (int beam = 0; beam < 40; ++beam) scan.hits.emplace_back(10, beam / 4.0F - 5, 0);
  scan.hits[10] *= 4;
  scan.hits[30] /= 4;
  const Points passed = SonarOutlierFilter().passed(scan, Pose::Identity()).hits;
  EXPECT_EQ(passed.size(), 38U);
  for (const Point& hit : passed) EXPECT_EQ(hit.x(), 10);
}

}  // namespace
}  // namespace cenote
