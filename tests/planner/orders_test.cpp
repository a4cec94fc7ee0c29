#include "cenote/planner/internal/mission/orders.hpp"

#include "cenote/planner/internal/mission/layered_map.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

TEST(Commands, ComeBackFromTheirOwnText) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    const Command given{Command::Verb::goal, {random_point(random, 1e6), random_point(random, 5)}};
    const Command read = parse_command(text_of(given));
    RC_ASSERT(read.points.size() == 2U);
    RC_ASSERT((read.points[0] - given.points[0]).norm() < 1e-3);
  });
}

TEST(LayeredMap, ARobotIsNotShutInByItsOwnBodyInATeammatesMap) {
  const Vector3 start(1, 2, 1);
  const Vector3 pillar(2, 2, 1);
  Octree teammates(0.1);
  for (const Vector3& place : {start, pillar})
    teammates.fill(teammates.voxel_at(place), 1, kSurelyOccupied);
  LayeredMap layers(0.1, {}, start);
  layers.update(Octree(0.1), &teammates);
  EXPECT_TRUE(layers.map().is_clear(start, 0.2, Unknown::blocks));
  EXPECT_FALSE(layers.map().is_clear(pillar, 0.2, Unknown::passes));
}

TEST(Commands, AreReadHoweverTheyAreTyped) {
  EXPECT_EQ(text_of(parse_command(" Go Home\r\n")), "go_home");
  EXPECT_EQ(text_of(parse_command("GOAL -1, +2")), "goal -1.000,2.000");
  EXPECT_EQ(text_of(parse_command("keep-out 0,0,0,1,1,1")),
            text_of(parse_command("keep_out 0,0,0 1,1,1")));
  for (const char* text :
       {"", "fly", "goal", "goal 1", "goal 1,2 1,2,3", "goal 1,nan", "pause 1,2", "keep_out 1,2,3"})
    EXPECT_THAT(refusal_of([&] { parse_command(text); }), HasSubstr("a command")) << text;
}

TEST(Orders, ARefusedListChangesNothingAndEveryGoalGetsAnOutcome) {
  Orders orders({.vehicle = {}, .view = {}, .bounds = Box(Vector3::Zero(), Vector3(9, 9, 3))});
  const auto obey = [&](const char* text) {
    return refusal_of([&] { orders.obey(parse_command(text)); });
  };
  obey("goal 1,1,1");
  obey("keep_out 4,4 6,6");
  EXPECT_THAT(obey("goal 2,2,1 10,2,1"), HasSubstr("10.000,2.000,1.000 is outside the bounds"));
  EXPECT_THAT(obey("add_goal 5,5"), HasSubstr("is in an area to keep out of"));
  EXPECT_EQ(orders.next_goal()->place.position, Vector3::Ones());
  obey("goal 2,2,1");
  obey("go_home");
  const std::vector<GoalReport> goals = orders.reports();
  ASSERT_EQ(goals.size(), 2U);
  EXPECT_EQ(goals[0].reason, "a later goal replaced it");
  EXPECT_EQ(goals[1].reason, "the robot was called home");
}

}  // namespace
}  // namespace cenote
