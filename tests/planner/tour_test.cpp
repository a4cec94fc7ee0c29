#include "cenote/planner/internal/global/tour.hpp"
#include "cenote/octree/internal/tree.hpp"
#include "cenote/planner/internal/global/tour_order.hpp"
#include "cenote/planner/internal/global/unseen_zones.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scenes.hpp"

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

// Clusters along a corridor, with the robot at x = 0.
TEST(Tours, KeepTheirFirstStopUntilANearerOneIsBetter) {
  Octree map(0.1);
  map.fill(Voxel::Constant(-256), 512, kSurelyOccupied);
  fill_box(map, {Vector3(-24, -1, -1), Vector3(24, 1, 1)}, kSurelyFree);
  const auto navigator = make_navigator({}, 0.1, Pose::Identity(), {});
  navigator->observe(map, Pose::Identity());
  Roadmap roadmap(0.1);
  for (int update = 0; update < 30; ++update) roadmap.update(*navigator, {}, 20, 20);
  const ShortestPaths routes =
      roadmap.shortest_paths_from(roadmap.edges_from(*navigator, Vector3::Zero()));
  const auto first_of = [&](Tour& tour, const std::vector<double>& places) {
    std::vector<Cluster> clusters;
    for (const double x : places) {
      const size_t node = roadmap.near({x, 0, 0}, 1.6).at(0);
      clusters.push_back({node, {{x, 0, 0}, 0, 1, 1, {x, 0, 0}}, routes.distance_to(node)});
    }
    const Tour::Inputs inputs{roadmap, routes,       navigator->root(), map,
                              5,       kUnreachable, {0, Stream::test}};
    return tour.through(clusters, inputs).cluster.view.position.x();
  };
  Tour fresh{ExplorerConfig()};
  EXPECT_EQ(first_of(fresh, {4, -10, 22}), -10);
  Tour under_way{ExplorerConfig()};
  EXPECT_EQ(first_of(under_way, {4, -10}), 4);
  EXPECT_EQ(first_of(under_way, {4, -10, 22}), 4);
  EXPECT_EQ(first_of(fresh, {4, -10, -22}), 4);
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
