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
  EXPECT_GT(x_after(20), 2);
  explorer.set_paused(true);
  const double at_rest = x_after(15);
  EXPECT_NEAR(x_after(55), at_rest, 1e-3);
  explorer.set_paused(false);
  EXPECT_GT(x_after(15), at_rest + 1);
  explorer.go_home();
  EXPECT_NEAR(x_after(100), 0, 0.1);
  EXPECT_EQ(plan.status, ExplorationStatus::recalled);
}

// Each run is a matter of chance, and rounding differs between processors.
TEST(Mission, AnUncertainRobotTurnsAsideForAPredictedLoopAndACertainOneSeldom) {
  const Scratch scratch;
  const auto runs_with = [&](const std::string& drift, const std::string& action) {
    int count = 0;
    for (int seed = 1; seed <= 5 && count < 2; ++seed) {
      cenote_command({"explore", "figure-eight", "--drift", drift, "--seed", std::to_string(seed),
                      "--out", scratch.path("run"), "--force", "--time-limit=38",
                      "--set=planner.return_home=false", "--set=sensor.range=4",
                      "--set=sensor.columns=192", "--set=sensor.rows=48",
                      "--set=filter.lead_points=500"});
      const std::string decisions = read_text(scratch.path("run/decisions.csv"));
      const size_t first_loop = decisions.find("_loop,");
      count += first_loop != std::string::npos && decisions.substr(0, first_loop).ends_with(action)
                   ? 1
                   : 0;
    }
    return count;
  };
  EXPECT_EQ(runs_with("severe", ",predicted"), 2);
  EXPECT_EQ(runs_with("none", ",pass"), 2);
}

}  // namespace
}  // namespace cenote
