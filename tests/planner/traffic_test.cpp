#include "cenote/planner/internal/mission/avoidance.hpp"
#include "cenote/planner/internal/mission/evasion.hpp"
#include "cenote/planner/internal/mission/formation.hpp"
#include "cenote/tests/planner/planner_scenes.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

// On a square that faces the origin from along x.
std::vector<Vector3> hits_around(const Vector3& middle, int half_side) {
  std::vector<Vector3> hits;
  for (int y = -half_side; y <= half_side; ++y) {
    for (int z = -half_side; z <= half_side; ++z)
      hits.emplace_back(middle + 0.1 * Vector3(0, y, z));
  }
  return hits;
}

TEST(MovingObjects, AreFoundWithTheirVelocityAndLeftOutOfTheMap) {
  const Octree map = walled_map(0);
  check_property([&](uint32_t seed) {
    Random random(seed, Stream::test);
    const Vector3 velocity(0, random.uniform(0.8, 1.5), random.uniform(-0.5, 0.5));
    MovingObjects objects;
    Vector3 position(1.3, 0.5, 1);
    std::vector<bool> is_moving;
    for (int scan = 0; scan < 8; ++scan)
      is_moving =
          objects.update(hits_around(position += 0.1 * velocity, 2), {-1, 1, 1}, map, map, 0.1);
    const std::vector<MovingObject> found = objects.confirmed();
    RC_ASSERT(found.size() == 1U);
    RC_ASSERT((found[0].position - position).norm() < 0.15);
    RC_ASSERT((found[0].velocity - velocity).norm() < 0.15);
    RC_ASSERT(std::ranges::count(is_moving, false) == 0);
    objects.update({}, {-1, 1, 1}, map, map, 3);
    RC_ASSERT(objects.confirmed().empty());
  });
}

TEST(MovingObjects, KeepTheirOwnCoursesAsTheyPassEachOther) {
  Octree map(0.1);
  map.fill(Voxel::Constant(-48), 96, kSurelyFree);
  MovingObjects objects;
  for (int scan = 0; scan < 12; ++scan) {
    // They end 0.7 m apart, with a gap of 0.3 m between their hits.
    const double side = 0.35 + 0.1 * (11 - scan);
    std::vector<Vector3> hits = hits_around({2, side, 0}, 2);
    std::ranges::copy(hits_around({2, -side, 0}, 2), std::back_inserter(hits));
    objects.update(hits, Vector3::Zero(), map, map, 0.1);
  }
  const std::vector<MovingObject> found = objects.confirmed();
  ASSERT_EQ(found.size(), 2U);
  for (const MovingObject& each : found) {
    EXPECT_NEAR(each.velocity.y(), each.position.y() > 0 ? -1 : 1, 0.15);
    EXPECT_LT(each.radius, 0.3);
  }
}

TEST(MovingObjects, AreNeitherWallsNorMisplacedWallsNorPoles) {
  const Octree map = walled_map(0);
  for (const auto& [x, half_side] : {std::pair(1.9, 2), {1.5, 15}, {1.3, 1}}) {
    MovingObjects objects;
    for (int scan = 0; scan < 10; ++scan)
      EXPECT_EQ(std::ranges::count(objects.update(hits_around({x, 1, 1}, half_side),
                                                  Vector3::Zero(), map, map, 0.1),
                                   true),
                0);
    EXPECT_FALSE(objects.has_seen_motion()) << x;
  }
}

TEST(Evasion, ARobotAtRestMovesAsideOnlyForOneWhoIsComingAtIt) {
  Octree map(0.1);
  map.fill(Voxel::Constant(-48), 96, kSurelyFree);
  const ExplorerConfig config;
  const auto navigator = make_navigator(config, 0.1, Pose::Identity(), {});
  navigator->observe(map, Pose::Identity());
  MovingObject walker{{3, 0, 0}, {-1.7, 0, 0}, 0.25, 5, 0, true};
  const Path escape = evasion_of({&walker, 1}, *navigator, config).escape.value();
  EXPECT_GT(std::abs(escape.back().y()), 0.7);
  walker.velocity = -walker.velocity;
  EXPECT_FALSE(evasion_of({&walker, 1}, *navigator, config).escape);
}

TEST(Formation, NoTwoPlacesMeetOnTheWayToAChain) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    const FormationLead lead{seed % 2 == 0 ? Formation::triangle : Formation::pentagon,
                             {{0, 0, 1}, {20, 5, 1}},
                             15,
                             0,
                             random.uniform()};
    for (size_t rank = 2; rank < 6; ++rank) {
      for (size_t other = 1; other < rank; ++other)
        RC_ASSERT((formation_place(lead, rank, 1.5) - formation_place(lead, other, 1.5)).norm() >
                  1);
    }
  });
}

TEST(Avoidance, OfTwoRobotsOnCrossingCoursesJustOneGivesWay) {
  const PlanStart eastbound{{-2, 0, 0}, {2, 0, 0}, 0};
  const PlanStart northbound{{0, -2, 0}, {0, 2, 0}, 0};
  const auto gives_way = [](const PlanStart& robot, const PlanStart& other) {
    return as_teammate({other.position, other.velocity, 0.2}, robot).has_right_of_way;
  };
  EXPECT_TRUE(gives_way(eastbound, northbound));
  EXPECT_FALSE(gives_way(northbound, eastbound));
}

TEST(Avoidance, ARobotKeepsToItsHalfOfTheGapOnlyWhileItClosesIn) {
  const std::vector<Teammate> others{
      {.position = {3, 0, 0}, .velocity = {-2, 0, 0}, .radius = 0.2}};
  EXPECT_NEAR(room_before(others, Vector3::Zero(), {2, 0, 0}, {}).value(), 0.88, 0.01);
  EXPECT_FALSE(room_before(others, Vector3::Zero(), {-2, 0, 0}, {}));
}

}  // namespace
}  // namespace cenote
