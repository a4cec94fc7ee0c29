#include <gtest/gtest.h>

#include "cenote/drivers/sim/landmark_loop.hpp"
#include "cenote/filter/internal/localization/differencing_filter.hpp"
#include "cenote/team/internal/refinement/map_refiner.hpp"

namespace cenote {
namespace {

TEST(DifferencingFilter, IsConsistentWhereThePlainFilterIsNot) {
  const auto mean_nees = [](bool differences) {
    constexpr int kSeeds = 8;
    constexpr size_t kSteps = 25;
    double sum = 0;
    for (int seed = 0; seed < kSeeds; ++seed) {
      const LandmarkLoop loop(2, 1, seed);
      DifferencingFilter filter(loop.prior, loop.starts, differences);
      for (size_t i = 0; i < kSteps; ++i) filter.step(loop.steps[i]);
      Eigen::VectorXd error = loop.true_poses[kSteps - 1];
      error.head<4>() -= filter.pose(0);
      error.tail<4>() -= filter.pose(1);
      sum += error.dot(team::Information::of(error, filter.covariance()).vector);
    }
    return sum / kSeeds;
  };
  constexpr double kBound = 15.5;  // of 95% in eight dimensions
  EXPECT_LT(mean_nees(true), kBound);
  EXPECT_GT(mean_nees(false), kBound);
}

TEST(MapRefiner, AgreesWithItsTeammateOnceLostRecordsAreRepaired) {
  const LandmarkLoop loop(2, 1, 0);
  std::array robots{team::MapRefiner(loop.prior, 0, loop.starts[0]),
                    team::MapRefiner(loop.prior, 1, loop.starts[1])};
  for (size_t i = 0; i < 24; ++i) {
    for (size_t own = 0; own < 2; ++own) {
      robots[own].step(loop.steps[i][own]);
      if (i % 8 != 7) continue;
      const team::Refinement record = robots[own].publish();
      for (size_t copies = i == 7 ? 0 : 2; copies > 0; --copies) robots[1 - own].receive(record);
    }
  }
  const auto gap = [&] { return (robots[0].map().places - robots[1].map().places).norm(); };
  EXPECT_GT(gap(), 1e-3);
  for (size_t own = 0; own < 2; ++own) {
    for (const team::Refinement& record : robots[own].repairs_for(robots[1 - own]))
      robots[1 - own].receive(record);
  }
  EXPECT_LT(gap(), 1e-5);
  EXPECT_LT(robots[0].map().covariance.trace(), loop.prior.covariance.trace());
}

}  // namespace
}  // namespace cenote
