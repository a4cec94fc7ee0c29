#include "cenote/octree/internal/tree.hpp"
#include "cenote/planner/internal/global/tour_order.hpp"
#include "cenote/planner/internal/global/unseen_zones.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

TEST(Tours, CannotBeImprovedByReversingARunOrMovingAStop) {
  check_property([](uint32_t seed) {
    constexpr ptrdiff_t kStops = 7;
    Random random(seed, Stream::test);
    Eigen::Matrix2Xd places(2, kStops);
    for (double& each : places.reshaped()) each = random.uniform(-9, 9);
    TourProblem problem{places.colwise().norm(), Eigen::MatrixXd(kStops, kStops),
                        Eigen::VectorXd(kStops)};
    for (ptrdiff_t i = 0; i < kStops; ++i) {
      problem.between.row(i) = (places.colwise() - places.col(i)).colwise().norm();
      problem.urgency[i] = random.uniform();
    }
    const std::vector<size_t> given = nearest_first(problem);
    const std::vector<size_t> order = improved(problem, given, 3, random);
    RC_ASSERT(std::ranges::is_permutation(order, given));
    for (ptrdiff_t from = 0; from < kStops; ++from) {
      for (ptrdiff_t to = from + 2; to <= kStops; ++to) {
        std::vector<size_t> reversed = order;
        std::vector<size_t> moved = order;
        std::reverse(reversed.begin() + from, reversed.begin() + to);
        std::rotate(moved.begin() + from, moved.begin() + from + 1, moved.begin() + to);
        RC_ASSERT(problem.cost_of(order) <
                  std::min(problem.cost_of(reversed), problem.cost_of(moved)) + 1e-5);
      }
    }
  });
}

// A seen strip across x from 0 to 0.8 m, looked out of to each side.
UnseenZones zones_beside_a_strip(const std::optional<Box>& bounds) {
  Octree map(0.1);
  for_each_in({Voxel(0, 0, 0), Voxel(7, 31, 15)},
              [&](const Voxel& voxel) { map.fill(voxel, 1, kSurelyFree); });
  const Vector3 middle(0.4, 1.2, 0.4);
  const std::vector<Cluster> clusters{{0, {middle, 0, 1, 1, {0, 1.2, 0.4}}},
                                      {1, {middle, 0, 1, 1, {0.8, 1.2, 0.4}}}};
  return unseen_zones(map, clusters, bounds, 3.2);
}

TEST(UnseenZones, CutUpEachConnectedSpaceWithinTheBounds) {
  const auto [zones, behind] =
      zones_beside_a_strip(Box(Vector3(-3.2, 0, 0), Vector3(9.6, 3.2, 1.6)));
  EXPECT_NEAR(behind[0].volume, 3.2 * 3.2 * 1.6, 1e-6);
  EXPECT_NEAR(behind[1].volume, 8.8 * 3.2 * 1.6, 1e-6);
  ASSERT_EQ(zones.size(), 4U);
  EXPECT_TRUE(zones[behind[0].zone.value()].centre.isApprox(Vector3(-1.6, 1.6, 0.8), 1e-6));
  EXPECT_TRUE(zones[behind[0].zone.value()].neighbours.empty());
  EXPECT_EQ(zones[2].neighbours.size(), 2U);
}

TEST(UnseenZones, LeaveAnEndlessSpaceWhole) {
  const auto [zones, behind] = zones_beside_a_strip(std::nullopt);
  EXPECT_TRUE(zones.empty());
  EXPECT_TRUE(behind[0].is_open_ended && behind[1].is_open_ended);
}

}  // namespace
}  // namespace cenote
