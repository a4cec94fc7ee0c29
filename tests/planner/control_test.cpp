#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/drivers/sim/simulator.hpp"
#include "cenote/planner/internal/control/hover_follower.hpp"
#include "cenote/planner/internal/control/wheel_controller.hpp"
#include "cenote/planner/internal/local/recent_views.hpp"
#include "cenote/planner/internal/space/free_space.hpp"
#include "cenote/tests/planner/planner_scenes.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

double distance_from(const Path& path, const Vector3& point) {
  double least = std::numeric_limits<double>::infinity();
  for (size_t i = 1; i < path.size(); ++i) {
    const double share = closest_fraction(path[i - 1], path[i], point);
    least = std::min(least, (path[i - 1] + share * (path[i] - path[i - 1]) - point).norm());
  }
  return least;
}

// A drone in empty space, which its pilot steers by the true pose.
struct TestFlight {
  explicit TestFlight(const std::optional<RealDynamics>& real)
      : simulator(*world, {.vehicle = {}, .sensor = {}, .real = real}, Pose::Identity()) {}

  const Pose& pose() const { return simulator.truth().back().pose; }
  VelocityCommand step() {
    VelocityCommand command = follower.steer(pose(), 0.1, {.yaw = 1.0});
    simulator.step(command);
    return command;
  }

  std::unique_ptr<World> world = make_mesh_world(mesh_of_boxes({grown(Box(Vector3::Zero()), 50)}));
  Simulator simulator;
  HoverFollower follower{{}, Pose::Identity()};
};

TEST(Piloting, HoldsARandomPathAtAnyLagAndStopsAtItsEnd) {
  check_property([&](uint32_t seed) {
    Random random(seed, Stream::test);
    const bool is_ideal = seed % 4 == 0;
    const RealDynamics real{random.uniform(0.1, 0.6), random.uniform(0, 0.15)};
    Path path{Vector3::Zero()};
    for (int leg = 0; leg < 8; ++leg)
      path.push_back(path.back() + random_point(random, leg % 3 == 0 ? 3 : 0.3));
    TestFlight flight(is_ideal ? std::nullopt : std::optional(real));
    flight.follower.follow(path);
    for (int step = 0; step < 300; ++step) {
      RC_ASSERT(flight.step().linear.norm() <= Vehicle().max_speed + 1e-9);
      RC_ASSERT(distance_from(path, flight.pose().translation()) < (is_ideal ? 0.06 : 0.1));
    }
    RC_ASSERT(difference(flight.pose(), level_pose(path.back(), 1)).norm() < 5e-3);
  });
}

TEST(Piloting, LearnsTheLagAndTheLatencyAndThenFliesAtFullSpeed) {
  for (const RealDynamics& real : {RealDynamics{0.1, 0}, {0.3, 0.05}, {0.6, 0.15}}) {
    TestFlight flight(real);
    const ResponseEstimator& estimator = flight.follower.controller().estimator();
    EXPECT_LT(estimator.confidence(), 0.1);
    flight.follower.follow({{0, 0, 0}, {4, 0, 0}, {4, 4, 0}, {-30, 4, 0}});
    for (int step = 0; step < 150; ++step) flight.step();
    // The time to tilt and the latency look much alike, so only their sum is sharp.
    const Response& response = estimator.response();
    EXPECT_NEAR(response.lag[0], real.lag, 0.07);
    EXPECT_NEAR(response.delay[0] + response.rise[0], real.latency + real.lag / 4, 0.05);
    EXPECT_GT(flight.follower.velocity().norm(), 0.97 * Vehicle().max_speed);
  }
}

TEST(Piloting, SlowsDownWhileItIsBlownAbout) {
  const auto distance_flown = [](double gust) {
    TestFlight flight(RealDynamics{});
    flight.follower.follow({{0, 0, 0}, {45, 0, 0}});
    for (int step = 0; step < 150; ++step) {
      VelocityCommand command = flight.follower.steer(flight.pose(), 0.1, {.yaw = 0.0});
      command.linear.y() += gust * std::sin(step / 4.0);
      flight.simulator.step(command);
    }
    return flight.pose().translation().x();
  };
  EXPECT_LT(distance_flown(0.8), 0.75 * distance_flown(0));
}

TEST(Piloting, StopsClearOfAWallWheneverItsCommandsCease) {
  const FreeSpace space(walled_map(0), {});
  const Path guide{{0, 0, 0}, {-1, 0, 0}, {1.3, 0, 0}, {1.6, 0.3, 0}, {1.6, 4, 0}};
  for (int last_step = 20; last_step < 70; last_step += 2) {
    TestFlight flight(RealDynamics{0.6, 0.1});
    flight.follower.follow(guide);
    MotionEstimate estimate;
    for (int step = 0; step < last_step + 40; ++step) {
      flight.follower.observe(estimate);
      flight.simulator.step(step < last_step ? flight.follower.steer(0.1, {}, &space)
                                             : VelocityCommand());
      estimate = estimate.followed_by(flight.pose(), 0.1);
    }
    EXPECT_LT(flight.pose().translation().x(), 2 - Vehicle().radius + 0.02) << last_step;
  }
}

TEST(RecentViews, CoverOnlyWhatTheSensorHasLatelyFaced) {
  RecentViews views;
  const auto unwatched = [&](const Path& points) {
    return views.first_unwatched(points, radians(80), 4, walled_map(0.3));
  };
  views.add(0, Vector3::Zero(), 0);
  EXPECT_EQ(unwatched({{0, 0, 0}, {1, 0.5, 0}, {1, 2, 0}}), Vector3(1, 2, 0));
  EXPECT_EQ(unwatched({{1, 0, 0}, {3, 0, 0}}), Vector3(3, 0, 0));  // It is behind the wall.
  views.add(1, Vector3::Zero(), kPi / 2);
  EXPECT_FALSE(unwatched({{1, 0.5, 0}, {1, 2, 0}}));
  views.add(5.5, Vector3::Zero(), kPi / 2);
  EXPECT_EQ(unwatched({{1, 0.5, 0}, {1, 2, 0}}), Vector3(1, 0.5, 0));
}

TEST(WheelControl, MakesUpForTheSlipOfASkidSteer) {
  const Vehicle skid{.max_speed = 1, .locomotion = Locomotion::wheeled, .turn_radius = 0};
  const auto world = make_mesh_world(mesh_of_boxes({{Vector3(-20, -20, 0), Vector3(20, 20, 3)}}));
  Simulator simulator(*world, {.vehicle = skid, .sensor = {}, .real = RealDynamics()},
                      Pose::Identity());
  MotionEstimate estimate{simulator.truth().back().pose};
  WheelController controller(skid, estimate.world_from_body);
  for (int step = 0; step < 100; ++step) {
    controller.observe(estimate);
    VelocityCommand command = controller.command(0.5, step / 20 % 2 == 0 ? 0.6 : -0.6, 0.1);
    command.yaw_rate *= 0.6;
    simulator.step(command);
    estimate = estimate.followed_by(simulator.truth().back().pose, 0.1);
  }
  EXPECT_NEAR(controller.estimator().response().gain[kYawAxis], 0.6, 0.05);
  EXPECT_NEAR(yaw_of(estimate.step) / 0.1, 0.6, 0.02);
  EXPECT_NEAR(estimate.step.translation().x() / 0.1, 0.5, 0.02);
}

}  // namespace
}  // namespace cenote
