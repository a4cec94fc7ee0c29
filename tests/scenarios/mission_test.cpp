#include "cenote/autonomy/robot.hpp"
#include "cenote/drivers/settings/settings.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/drivers/sim/simulator.hpp"
#include "cenote/planner/explorer.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

TEST(Mission, PausesResumesAndComesHomeWhenCalled) {
  const auto corridor = make_mesh_world(mesh_of_boxes({{Vector3(-1, -1, -1), Vector3(40, 1, 1)}}));
  const FieldOfView view{360, 90, 4};
  Simulator simulator(*corridor, {{}, {view, 96, 32}, Drift::none}, Pose::Identity());
  SlamConfig mapping;
  mapping.resolution = 0.1;
  mapping.method = Method::known_poses;
  Slam slam(mapping);
  Explorer explorer({.vehicle = {}, .view = view, .bounds = {}});
  Plan plan;
  const auto x_after = [&](int steps) {
    for (; steps > 0 && plan.status == ExplorationStatus::exploring; --steps) {
      slam.update(simulator.sense());
      plan = explorer.plan(slam, 0.1);
      simulator.step(plan.command);
    }
    return simulator.truth().back().pose.translation().x();
  };
  EXPECT_GT(x_after(25), 2);
  explorer.set_paused(true);
  const double at_rest = x_after(15);
  EXPECT_NEAR(x_after(55), at_rest, 1e-3);
  explorer.set_paused(false);
  EXPECT_GT(x_after(15), at_rest + 1);
  explorer.go_home();
  EXPECT_NEAR(x_after(110), 0, 0.1);
  EXPECT_EQ(plan.status, ExplorationStatus::recalled);
}

TEST(Mission, StopsBesideAStartThatHasBeenWalledOff) {
  const FieldOfView view{360, 90, 4};
  SlamConfig mapping;
  mapping.resolution = 0.1;
  mapping.method = Method::known_poses;
  Slam slam(mapping);
  Explorer explorer({.vehicle = {}, .view = view, .bounds = {}});
  Plan plan;
  double time = 0;
  std::vector<std::string> actions;
  const auto fly = [&](double wall_x, const Pose& from, int steps) {
    const auto corridor =
        make_mesh_world(mesh_of_boxes({{Vector3(wall_x, -1, -1), Vector3(40, 1, 1)}}));
    Simulator simulator(*corridor, {{}, {view, 96, 32}, Drift::none}, from);
    for (; steps > 0 && plan.status == ExplorationStatus::exploring; --steps) {
      Frame frame = simulator.sense();
      frame.time = time += 0.1;
      slam.update(frame);
      plan = explorer.plan(slam, 0.1);
      for (const Decision& decision : plan.decisions) actions.push_back(decision.action);
      simulator.step(plan.command);
    }
    return simulator.truth().back().pose;
  };
  Pose pose = fly(-1, Pose::Identity(), 70);
  explorer.go_home();
  pose = fly(0.25, pose, 400);
  EXPECT_EQ(plan.status, ExplorationStatus::recalled);
  EXPECT_THAT(actions, testing::Contains("move_home"));
  EXPECT_GT(pose.translation().x(), 0.5);
  EXPECT_LT(pose.translation().x(), 3.2);
}

class FirstPredictedLoop : public testing::TestWithParam<int> {
 protected:
  // Only with ideal dynamics is the filter told how good its odometry is.
  std::string action_with(const std::string& drift) const {
    Request request;
    for (const std::string& pair : std::vector<std::string>{
             "explore.world=figure-eight", "explore.dynamics=ideal", "explore.drift=" + drift,
             "seed=" + std::to_string(GetParam()), "sensor.range=4", "sensor.columns=192",
             "sensor.rows=48", "filter.lead_points=500"})
      request.assignments.push_back(assignment_of(pair));
    Settings settings = simulation_settings_from(request);
    const std::unique_ptr<World> world = world_of(settings);
    Simulator simulator(*world, simulator_config_of(settings), start_pose(*world, settings));
    Robot robot({settings.slam, settings.explorer});
    for (Plan plan; plan.status == ExplorationStatus::exploring; simulator.step(plan.command)) {
      plan = robot.step(simulator.sense()).plan;
      for (const Decision& decision : plan.decisions) {
        if (decision.action.ends_with("_loop")) return decision.action;
      }
    }
    return "none";
  }
};

TEST_P(FirstPredictedLoop, IsFollowedByAnUncertainRobot) {
  EXPECT_EQ(action_with("severe"), "predicted_loop");
}

TEST_P(FirstPredictedLoop, IsPassedOverByACertainOne) {
  EXPECT_EQ(action_with("none"), "pass_loop");
}

INSTANTIATE_TEST_SUITE_P(Seeded, FirstPredictedLoop, testing::Range(1, 4));

}  // namespace
}  // namespace cenote
