#include "cenote/autonomy/robot.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/drivers/sim/simulator.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

TEST(Robot, StopsWhileItsOdometryIsMissingAndThenGoesOn) {
  const auto corridor = make_mesh_world(mesh_of_boxes({{Vector3(-1, -1, -1), Vector3(40, 1, 1)}}));
  const FieldOfView view{360, 90, 5};
  Simulator simulator(*corridor, {.vehicle = {}, .sensor = {view, 96, 32}, .real = RealDynamics()},
                      level_pose(Vector3::Zero(), 1));
  Robot robot({{.motion = {}, .filter = {.particles = 2}},
               ExplorerConfig{.vehicle = {}, .view = view, .bounds = {}}});
  const auto last_of = [&](int steps, bool has_odometry) {
    RobotStep step;
    for (; steps > 0; --steps) {
      Frame frame = simulator.sense();
      if (!has_odometry) frame.odometry_from_body.reset();
      step = robot.step(frame);
      simulator.step(step.plan.command);
    }
    return step;
  };
  EXPECT_GT(last_of(30, true).odometry_velocity.x(), 0.5);
  EXPECT_TRUE(last_of(1, false).plan.command.linear.isZero(0));
  last_of(15, false);
  EXPECT_GT(last_of(25, true).odometry_velocity.x(), 0.5);
  EXPECT_EQ(simulator.collisions(), 0U);

  Frame empty = simulator.sense();
  empty.scan = {};
  empty.time += 0.3;
  EXPECT_TRUE(robot.step(empty).plan.command.linear.isZero(0));
}

TEST(Robot, ADifferentialDriveFindsItsOriginAtAnyHeight) {
  const auto rooms = make_mesh_world(two_rooms_mesh(1.3));
  for (const double origin_height : {0.0, 0.4}) {
    Vehicle vehicle{.max_speed = 1,
                    .locomotion = Locomotion::wheeled,
                    .length = 0.5,
                    .width = 0.4,
                    .height = 0.3,
                    .turn_radius = 0,
                    .origin_height = origin_height};
    Simulator simulator(*rooms,
                        {.vehicle = vehicle, .sensor = {{}, 160, 48}, .real = RealDynamics()},
                        level_pose({-1, -1, 0}, 0));
    vehicle.origin_height = -1;
    Robot robot(
        {{.motion = {}, .filter = {.particles = 2}},
         ExplorerConfig{.vehicle = vehicle, .view = {}, .bounds = {}, .safety_margin = 0.1}});
    double farthest = -1;
    while (farthest < 1 && simulator.time() < 20) {
      simulator.step(robot.step(simulator.sense()).plan.command);
      farthest = std::max(farthest, simulator.truth().back().pose.translation().x());
    }
    EXPECT_GE(farthest, 1) << origin_height;
    EXPECT_EQ(simulator.collisions(), 0U);
  }
}

class RandomTrial : public testing::TestWithParam<int> {};

TEST_P(RandomTrial, EndsAtHomeWithoutACollision) {
  const Scratch scratch;
  const CommandResult run = cenote_command(
      {"explore", "--json", "--out", scratch.path("run"), "--seed", std::to_string(GetParam()),
       "--set=explore.randomize=true", "--set=explore.coverage=true"});
  EXPECT_GT(run.number("seen_all_round"), 0.95);
  EXPECT_THAT(run.out, HasSubstr("\"complete\""));
  EXPECT_EQ(run.number("collisions"), 0);
  EXPECT_GT(run.number("path_m"), 8);
  EXPECT_LT(run.number("distance_from_start_m"), 0.4);
}

// Between them they have each vehicle and each sensor.
INSTANTIATE_TEST_SUITE_P(Seeded, RandomTrial, testing::Values(2, 10, 24, 6, 23));

}  // namespace
}  // namespace cenote
