#include "cenote/autonomy/internal/robot_access.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/commands/map_input.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/runs/saved_run.hpp"
#include "cenote/drivers/sim/built_in_worlds.hpp"
#include "cenote/segslam/internal/belief.hpp"
#include "cenote/segslam/internal/slam_archive.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

const std::string kStored = CENOTE_TEST_DATA;

class Resume : public testing::Test {
 protected:
  CommandResult run(std::vector<std::string> arguments, const std::string& out) const {
    arguments.insert(arguments.end(), {"--out", scratch.path(out), "--json"});
    return cenote_command(arguments);
  }
  std::string trajectory(const std::string& out) const {
    return read_text(scratch.path(out + "/trajectory.tum"));
  }

  Scratch scratch;
  std::string log = kStored + "/room.clf";
};

TEST_F(Resume, AReplayGoesOnAsIfItHadNeverStopped) {
  for (const std::string segmentation : {"motion_error", "predictive"}) {
    const std::vector<std::string> replay{"replay",
                                          log,
                                          "--force",
                                          "--set=slam.segment_drift_voxels=0.7",
                                          "--set=slam.look_ahead=3",
                                          "--set=slam.segmentation=" + segmentation,
                                          "--resolution=0.05"};
    ASSERT_GT(run(replay, "whole").number("loop_closures"), 0);
    std::vector<std::string> first = replay;
    first.emplace_back("--last=2");
    run(first, "parts");
    for (const char* last : {"--last=17", "--last=33", "--last=34", "--last=45", "--last=50"})
      cenote_command({"replay", "--resume", scratch.path("parts"), last});
    EXPECT_EQ(
        cenote_command({"replay", "--resume", scratch.path("parts"), "--json"}).number("scans"),
        60);
    EXPECT_EQ(trajectory("parts"), trajectory("whole"));
    EXPECT_EQ(read_bytes(scratch.path("parts/map.bt")), read_bytes(scratch.path("whole/map.bt")));
  }
  EXPECT_THAT(
      run({"replay", "--resume", scratch.path("parts"), "--resolution=0.2"}, "other").errors,
      HasSubstr("map.resolution = 0.05"));
  EXPECT_THAT(run({"explore", "--resume", scratch.path("parts")}, "other").errors,
              HasSubstr("from a replay"));
}

TEST_F(Resume, ARunThatDiedAtEitherEndKeepsItsRange) {
  const std::string folder = scratch.path("run");
  EXPECT_EQ(run({"replay", log, "--last=4", "--resume", folder}, "run").number("scans"), 5);
  remove(FilePath(folder) / "summary.json");
  EXPECT_EQ(run({"replay", "--resume", folder}, "run").number("scans"), 5);
}

TEST_F(Resume, AnotherLogJoinsTheMapFromAnywhere) {
  run({"replay", log, "--resolution=0.05"}, "first");
  const CommandResult both =
      run({"replay", log, "--first=20", "--resume", scratch.path("first")}, "both");
  EXPECT_EQ(both.number("islands"), 1);
  const Trajectory poses = read_poses(scratch.path("both/trajectory.tum")).poses;
  ASSERT_EQ(poses.size(), 100U);
  for (size_t i = 20; i < 60; ++i)
    EXPECT_LT((poses[i].pose.translation() - poses[i + 40].pose.translation()).norm(), 0.05);
}

TEST_F(Resume, AnExplorationGoesOnAsIfItHadNeverStopped) {
  for (const auto& [world, robot] : {std::pair("figure-eight", "drone"),
                                     std::pair("garage", "rover"), std::pair("rooms", "diff")}) {
    Request request;
    for (const std::string setting :
         {"filter.particles=3", "sensor.columns=128", "sensor.rows=48", "sensor.range=4",
          "filter.lead_points=300", "slam.segment_drift_voxels=0.5"})
      request.assignments.push_back(assignment_of(setting));
    request.assignments.insert(request.assignments.end(),
                               {{"explore.world", world, ""}, {"explore.robot", robot, ""}});
    const Settings settings = simulation_settings_from(request);
    const std::unique_ptr<World> scene = world_of(settings);
    const Pose start = level_pose(Vector3(built_in_world(world)->start.data()), 0);
    const auto path_of = [&](bool is_reloaded) {
      std::optional<Simulator> simulator;
      std::optional<Robot> stepper;
      const auto fresh = [&] {
        simulator.emplace(*scene, simulator_config_of(settings), start);
        stepper = RobotAccess::around(Slam(settings.slam));
        RobotAccess(*stepper).explore(settings.explorer, simulator->period());
      };
      fresh();
      const auto contents = [&](Archive& archive) {
        archive(*simulator);
        SlamArchive::archive(archive, stepper->slam());
        RobotAccess(*stepper).archive(archive);
      };
      for (int scan = 0; scan < 60; ++scan) {
        simulator->step(stepper->step(simulator->sense()).plan.command);
        if (!is_reloaded || scan % 7 != 0) continue;
        write_state(scratch.path("state"), contents);
        fresh();
        contents(StateFile(scratch.path("state")).archive());
      }
      return simulator->truth();
    };
    const Trajectory straight = path_of(false);
    EXPECT_GT(path_length(straight), 1) << robot;
    EXPECT_EQ(path_of(true).back().pose.matrix(), straight.back().pose.matrix()) << robot;
  }
}

// The files in tests/data/version* must never be written again.
TEST_F(Resume, VersionOneFilesOpenWhole) {
  const std::string replay = kStored + "/version1/replay.cenote";
  EXPECT_EQ(cenote_command({"info", replay, "--json"}).number("scans"), 40);
  EXPECT_GT(read_map(replay).statistics().occupied_voxels, 300U);
  EXPECT_EQ(run({"replay", log, "--resume", replay, "--last=59"}, "replay").number("scans"), 60);
  const Trajectory poses = read_poses(scratch.path("replay/trajectory.tum")).poses;
  EXPECT_LT((poses[5].pose.translation() - poses[55].pose.translation()).norm(),
            0.05);  // A lap is 50 scans.

  const CommandResult explored = run({"explore", "--resume", kStored + "/version1/explore.cenote",
                                      "--time-limit=4", "--record", scratch.path("a.mcap")},
                                     "explore");
  EXPECT_EQ(explored.number("simulated_s"), 4) << explored.errors;
  EXPECT_EQ(explored.number("collisions"), 0);
  EXPECT_GT(explored.number("distance_from_start_m"), 1);
  EXPECT_EQ(run({"replay", scratch.path("a.mcap")}, "again").number("scans"), 20);
}

TEST_F(Resume, VersionTwoFilesOpenWhole) {
  const CommandResult dived =
      run({"explore", "--resume", kStored + "/version2/dive.cenote", "--time-limit=9"}, "dive");
  EXPECT_EQ(dived.number("scans"), 10) << dived.errors;
  EXPECT_EQ(dived.number("mean_particles"), 2);
  EXPECT_LT(dived.number("loop_error_m"), 0.1);

  const CommandResult team =
      run({"explore", "--resume", kStored + "/version2/team.cenote", "--time-limit=4"}, "team");
  EXPECT_EQ(team.number("scans"), 18) << team.errors;
  EXPECT_EQ(team.number("corrections"), 1);
  EXPECT_LT(team.number("joint_error_m"), 0.1);
}

TEST_F(Resume, AVersionTwoTeamGoesOnAfterACorrectionHasRewrittenIt) {
  create_directories(FilePath(scratch.path("old")));
  copy(FilePath(kStored + "/version2/team.cenote"), scratch.path("old/state.cenote"));
  ASSERT_EQ(cenote_command({"correct", scratch.path("old"), "anchor robot0/0"}).status, 0);
  const CommandResult team =
      run({"explore", "--resume", scratch.path("old"), "--time-limit=4"}, "on");
  EXPECT_EQ(team.number("scans"), 18) << team.errors;
}

TEST_F(Resume, VersionThreeFilesOpenWhole) {
  const CommandResult team =
      run({"explore", "--resume", kStored + "/version3/team.cenote", "--time-limit=4"}, "team");
  EXPECT_EQ(team.number("scans"), 18) << team.errors;
  EXPECT_EQ(team.number("landmarks"), 1);
  EXPECT_GT(team.number("ranges"), 20);
  EXPECT_LT(team.number("landmark_error_m"), 0.2);
  EXPECT_THAT(read_text(scratch.path("team/config.toml")), HasSubstr("dynamics = \"ideal\""));
}

TEST_F(Resume, VersionFourFilesOpenWhole) {
  for (const std::string robot : {"drone", "diff"}) {
    const CommandResult explored =
        run({"explore", "--resume", kStored + "/version4/" + robot + ".cenote", "--time-limit=4"},
            robot);
    EXPECT_EQ(explored.number("scans"), 21) << explored.errors;
    EXPECT_EQ(explored.number("collisions"), 0);
    EXPECT_GT(explored.number("distance_from_start_m"), 0.5);
  }
}

TEST_F(Resume, VersionFiveFilesOpenWhole) {
  const CommandResult explored =
      run({"explore", "--resume", kStored + "/version5/inertial.cenote", "--time-limit=4"}, "on");
  EXPECT_EQ(explored.number("scans"), 21) << explored.errors;
  EXPECT_EQ(explored.number("collisions"), 0);
  EXPECT_NEAR(explored.number("odometry_scale"), 1, 0.05);
}

TEST_F(Resume, VersionSixFilesOpenWhole) {
  const CommandResult explored =
      run({"explore", "--resume", kStored + "/version6/sparse.cenote", "--time-limit=4"}, "on");
  EXPECT_EQ(explored.number("scans"), 21) << explored.errors;
  EXPECT_EQ(explored.number("collisions"), 0);
  EXPECT_EQ(explored.number("mean_particles"), 4);
}

TEST_F(Resume, VersionSevenFilesOpenWhole) {
  const CommandResult explored =
      run({"explore", "--resume", kStored + "/version7/laser.cenote", "--time-limit=4"}, "on");
  EXPECT_EQ(explored.number("scans"), 21) << explored.errors;
  EXPECT_EQ(explored.number("collisions"), 0);
  EXPECT_GT(explored.number("distance_from_start_m"), 0.5);
}

TEST_F(Resume, VersionEightFilesOpenWhole) {
  SavedRun saved(kStored + "/version8/ranges.cenote");
  Slam slam = saved.load_slam(saved.settings().slam);
  slam.finish();
  EXPECT_EQ(slam.scan_count(), 161U);
  EXPECT_LT(
      (slam.world_from_body().translation() - Vector3(6 * std::sin(1.6), 3 * std::sin(3.2), 0))
          .norm(),
      0.2);
}

TEST_F(Resume, VersionNineFilesOpenWhole) {
  const CommandResult explored =
      run({"explore", "--resume", kStored + "/version9/goals.cenote", "--time-limit=30"}, "on");
  EXPECT_EQ(explored.number("goals_arrived"), 2) << explored.errors;
  EXPECT_EQ(explored.number("collisions"), 0);
}

// It was saved while a solve was under way.
TEST_F(Resume, VersionTenFilesOpenWhole) {
  SavedRun saved(kStored + "/version10/lagged.cenote");
  Slam slam = saved.load_slam(saved.settings().slam);
  EXPECT_TRUE(Belief(slam).is_solving());
  slam.finish();
  EXPECT_EQ(slam.scan_count(), 46U);
  EXPECT_EQ(slam.loop_closure_count(), 18U);
}

}  // namespace
}  // namespace cenote
