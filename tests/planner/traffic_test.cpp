#include "cenote/planner/internal/mission/avoidance.hpp"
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

TEST(MovingObjects, AreFoundWithTheirVelocity) {
  const Octree map = walled_map(0);
  check_property([&](uint32_t seed) {
    Random random(seed, Stream::test);
    const Vector3 velocity(0, random.uniform(-1.5, 1.5), random.uniform(-1, 1));
    MovingObjects objects;
    Vector3 position(1.3, 1, 1);
    for (int scan = 0; scan < 8; ++scan)
      objects.update(hits_around(position += 0.1 * velocity, 2), {-1, 1, 1}, map, 0.1 * scan);
    const std::vector<MovingObjects::Object> found = objects.confirmed();
    RC_ASSERT(found.size() == 1U);
    RC_ASSERT((found[0].position - position).norm() < 0.15);
    RC_ASSERT((found[0].velocity - velocity).norm() < 0.15);
    objects.update({}, {-1, 1, 1}, map, 3);
    RC_ASSERT(objects.confirmed().empty());
  });
}

TEST(MovingObjects, AreNeitherWallsNorMisplacedWalls) {
  for (const auto& [x, half_side] : {std::pair(1.9, 2), {1.5, 15}}) {
    MovingObjects objects;
    for (int scan = 0; scan < 4; ++scan)
      objects.update(hits_around({x, 1, 1}, half_side), Vector3::Zero(), walled_map(0), 0.1 * scan);
    EXPECT_TRUE(objects.confirmed().empty()) << x;
  }
}

TEST(Avoidance, OfTwoRobotsOnCrossingCoursesJustOneGivesWay) {
  const PlanStart eastbound{{-2, 0, 0}, {2, 0, 0}, 0};
  const PlanStart northbound{{0, -2, 0}, {0, 2, 0}, 0};
  const auto gives_way = [](const PlanStart& robot, const PlanStart& other) {
    return as_teammate({other.position, other.velocity, 0.2}, 0, robot).has_right_of_way;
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
