#include "cenote/autonomy/robot.hpp"
#include "cenote/drivers/settings/settings.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/drivers/sim/simulator.hpp"
#include "cenote/planner/explorer.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

// A drone that knows its poses explores a corridor, which runs along x from a wall behind it.
class CorridorMission : public testing::Test {
 protected:
  CorridorMission() { put_wall_at(-1, Pose::Identity()); }

  void put_wall_at(double x, const Pose& drone) {
    simulator_.reset();
    corridor_ = make_mesh_world(mesh_of_boxes({{Vector3(x, -1, -1), Vector3(40, 1, 1)}}));
    simulator_ = std::make_unique<Simulator>(
        *corridor_, SimulatorConfig{{}, {kView, 96, 32}, Drift::none}, drone);
  }

  Pose pose_after(int steps) {
    for (; steps > 0 && plan_.status == ExplorationStatus::exploring; --steps) {
      Frame frame = simulator_->sense();
      frame.time = time_ += 0.1;  // a new simulator's clock starts again
      slam_.update(frame);
      plan_ = explorer_.plan(slam_, 0.1);
      for (const Decision& decision : plan_.decisions) actions_.push_back(decision.action);
      simulator_->step(plan_.command);
    }
    return simulator_->truth().back().pose;
  }

  double x_after(int steps) { return pose_after(steps).translation().x(); }

  static SlamConfig mapping() {
    SlamConfig config;
    config.resolution = 0.1;
    config.method = Method::known_poses;
    return config;
  }

  static constexpr FieldOfView kView{360, 90, 4};
  std::unique_ptr<World> corridor_;
  std::unique_ptr<Simulator> simulator_;
  Slam slam_{mapping()};
  Explorer explorer_{{.vehicle = {}, .view = kView, .bounds = {}}};
  Plan plan_;
  double time_ = 0;
  std::vector<std::string> actions_;
};

TEST_F(CorridorMission, PausesResumesAndComesHomeWhenCalled) {
  EXPECT_GT(x_after(25), 2);
  explorer_.set_paused(true);
  const double at_rest = x_after(15);
  EXPECT_NEAR(x_after(55), at_rest, 1e-3);
  explorer_.set_paused(false);
  EXPECT_GT(x_after(15), at_rest + 1);
  explorer_.go_home();
  EXPECT_NEAR(x_after(110), 0, 0.1);
  EXPECT_EQ(plan_.status, ExplorationStatus::recalled);
}

TEST_F(CorridorMission, StopsBesideAStartThatHasBeenWalledOff) {
  put_wall_at(0.25, pose_after(70));
  explorer_.go_home();
  const double x = x_after(400);
  EXPECT_EQ(plan_.status, ExplorationStatus::recalled);
  EXPECT_THAT(actions_, testing::Contains("move_home"));
  EXPECT_GT(x, 0.5);
  EXPECT_LT(x, 3.2);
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

TEST_P(FirstPredictedLoop, IsNotSoughtByACertainOne) { EXPECT_EQ(action_with("none"), "none"); }

INSTANTIATE_TEST_SUITE_P(Seeded, FirstPredictedLoop, testing::Range(1, 4));

}  // namespace
}  // namespace cenote
