#include <numeric>

#include "cenote/planner/internal/global/tour_order.hpp"
#include "cenote/planner/internal/global/travelled_path.hpp"
#include "cenote/planner/internal/goals/loop_prediction.hpp"
#include "cenote/planner/internal/local/path_query.hpp"
#include "cenote/planner/internal/space/open_borders.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"
#include "cenote/tests/planner/planner_scenes.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

class GrownRoadmap : public testing::Test {
 protected:
  void grow_in(const Octree& map) {
    navigator->observe(map, Pose::Identity());
    for (int update = 0; update < 50; ++update) roadmap.update(*navigator, {}, 20, 20);
  }
  double distance_to(const Vector3& point) {
    const ShortestPaths routes =
        roadmap.shortest_paths_from(roadmap.edges_from(*navigator, Vector3::Zero()));
    double least = kUnreachable;
    for (const auto& [node, length] : roadmap.edges_from(*navigator, point))
      least = std::min(least, routes.distance_to(node) + length);
    return least;
  }

  std::unique_ptr<Navigator> navigator = make_navigator({}, 0.1, Pose::Identity(), {});
  Roadmap roadmap{0.1};
};

TEST_F(GrownRoadmap, FollowsTheMapAsAGapOpensAndCloses) {
  grow_in(walled_map(0.3));
  EXPECT_EQ(distance_to({4, 4, 4}), kUnreachable);
  grow_in(walled_map(2));
  EXPECT_TRUE(roadmap.is_settled());
  EXPECT_NEAR(distance_to({4, 4, 4}), 8.2, 1.3);
  // An edge can span the gap from afar, and goes only once a path along it has failed.
  roadmap.penalise(roadmap.near(Vector3::Zero(), 9));
  grow_in(walled_map(0.3));
  EXPECT_EQ(distance_to({4, 4, 4}), kUnreachable);
}

TEST_F(GrownRoadmap, APenaltyDoesNotCutARouteShort) {
  grow_in(walled_map(2));
  const std::vector<size_t> route =
      roadmap.shortest_paths_from(roadmap.edges_from(*navigator, Vector3::Zero()))
          .route_to(roadmap.near({4, 4, 4}, 2).front());
  ASSERT_GE(route.size(), 2U);
  roadmap.penalise(route, 50);
  EXPECT_EQ(roadmap.head_of(route, 12).size(), route.size());
  EXPECT_EQ(roadmap.head_of(route, 0).size(), 2U);
}

TEST_F(GrownRoadmap, GetsThroughTheNarrowestOpening) {
  grow_in(walled_map(0.5));
  EXPECT_LT(distance_to({4, 0, 0}), 9);
}

TEST_F(GrownRoadmap, MovesWithItsSegment) {
  grow_in(walled_map(2));
  const Vector3 before = roadmap.position_of(3);
  const Pose closure = level_pose({30, 0, 0}, 0.5);
  roadmap.carry({{{0, closure}, {1, Pose::Identity()}}});
  EXPECT_TRUE(roadmap.position_of(3).isApprox(closure * before));
  EXPECT_THAT(roadmap.near(closure * before, 0.1), testing::ElementsAre(3));
}

TEST(Tours, AreNeverMadeWorseAndSweepALineFromItsNearerEnd) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    Eigen::VectorXd places(7);
    for (double& place : places) place = random.uniform(1, 9);
    const TourProblem line{places,
                           (places.replicate(1, 7) - places.transpose().replicate(7, 1)).cwiseAbs(),
                           Eigen::VectorXd::Zero(7)};
    std::vector<size_t> given(7);
    std::iota(given.begin(), given.end(), 0);
    const std::vector<size_t> order = improved(line, given);
    RC_ASSERT(std::ranges::is_permutation(order, given));
    RC_ASSERT(line.cost_of(order) < places.maxCoeff() + 1e-6);
  });
}

TEST(Trails, UnwindToTheLatestWayOut) {
  TravelledPath travelled(0.5);
  for (int step = 0; step <= 40; ++step) travelled.extend({Vector3(step / 4.0, 0, 0)});
  const auto is_out = [](const Vector3& point) { return point.x() < 8.2; };
  EXPECT_EQ(travelled.unwind({10, 0, 0}, is_out).value().back().x(), 8);
  EXPECT_EQ(travelled.unwind({8, 0, 0}, is_out).value().size(), 2U);
  EXPECT_FALSE(travelled.unwind({0, 0, 0}, [](const Vector3&) { return false; }));
}

TEST(Grafts, AddObstaclesButOpenNoWall) {
  Octree guess(0.1);
  guess.fill(Voxel::Zero(), 64, kSurelyFree);
  guess.fill({5, 5, 5}, 1, kSurelyOccupied);
  const Octree map = with_predicted_segment(walled_map(0), guess, Pose::Identity(), guess.bounds());
  EXPECT_GT(map.evidence({20, 5, 5}), 0);
  EXPECT_GT(map.evidence({5, 5, 5}), 0);
  EXPECT_EQ(map.evidence({55, 5, 5}), -1);
}

TEST(OpenBorders, AreWhereFreeSpaceMeetsTheUnseen) {
  Octree map(0.1);
  map.fill(Voxel::Constant(-20), 40, kSurelyOccupied);
  map.fill(Voxel::Constant(-18), 36, kSurelyFree);
  EXPECT_TRUE(open_borders(map, std::nullopt).empty());
  fill_box(map, {Vector3(-1, 1.8, -1), Vector3(1, 2, 1)}, 0);
  const std::vector<Frontier> borders = open_borders(map, std::nullopt);
  ASSERT_EQ(borders.size(), 1U);
  EXPECT_NEAR(borders[0].area, 3, 1);
  EXPECT_NEAR(borders[0].position.y(), 1.85, 0.01);
  EXPECT_TRUE(open_borders(map, grown(Box(Vector3::Zero()), 1.7)).empty());
}

TEST(PathQueries, GiveUpLengthToBoundTheRisk) {
  const Pose same = Pose::Identity();
  const std::vector<Warp> warps{{{0, 0, 2}, {same, same}},
                                {{2, 1, 2}, {same, level_pose({0, -0.4, 0}, 0)}}};
  PathQuery query{{0, 0, 2}, {4, 0, 2}, std::nullopt};
  const PathAnswer bold = find_path(walled_map(2), warps, {}, query);
  EXPECT_EQ(bold.risk, 0.5);
  EXPECT_LT(length_of(bold.path), 5.1);
  query.max_risk = 0;
  const PathAnswer careful = find_path(walled_map(2), warps, {}, query);
  EXPECT_EQ(careful.risk, 0);
  EXPECT_GT(length_of(careful.path), length_of(bold.path));
  EXPECT_TRUE(std::isinf(FreeSpace(walled_map(2), {}).safe_length(careful.path)));
  EXPECT_THAT(find_path(walled_map(0.5), warps, {}, query).refusal, HasSubstr("50%"));
}

}  // namespace
}  // namespace cenote
