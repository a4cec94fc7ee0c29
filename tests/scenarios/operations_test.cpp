#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/segslam/slam.hpp"
#include "cenote/tests/support/property.hpp"
#include "cenote/tests/support/scratch.hpp"
#include "cenote/tools/bench/operations_benchmark.hpp"

namespace cenote {
namespace {

class Operations : public testing::Test {
 protected:
  CommandResult explore(std::vector<std::string> words, const std::string& out = "run") const {
    words.insert(words.begin(),
                 {"explore", "--json", "--out", scratch.path(out), "--set=sensor.columns=160",
                  "--set=sensor.rows=48", "--set=sensor.range=10"});
    return cenote_command(words);
  }
  Trajectory truth(const std::string& folder = "run") const {
    return read_poses(scratch.path(folder + "/truth.tum")).poses;
  }

  Scratch scratch;
};

TEST_F(Operations, GoalsAreVisitedInTurnAcrossAResumeAndRoundAnArea) {
  explore({"gallery", "--goal=6,0,1.2", "--goal=8.1,2,1.2", "--goal=11,2,1.5",
           "--keep-out=2,-1,0,4,4,3", "--time-limit=3", "--set=planner.return_home=false"});
  EXPECT_THAT(read_text(scratch.path("run/goals.csv")),
              HasSubstr("pending,,\"the run ended first"));
  const CommandResult run = explore({"--resume", scratch.path("run")});
  ASSERT_EQ(run.status, 0) << run.errors;
  EXPECT_EQ(run.number("goals_arrived"), 2);
  EXPECT_THAT(run.errors, HasSubstr("goal 2 failed: it is inside an obstacle"));
  EXPECT_LT((truth().back().pose.translation() - Vector3(11, 2, 1.5)).norm(), 0.15);
  for (const StampedPose& each : truth())
    ASSERT_GT(Box(Vector3(2, -1, 0), Vector3(4, 4, 3)).exteriorDistance(each.pose.translation()),
              0.2);
}

TEST_F(Operations, ARobotLeavesAnAreaThatItStartsIn) {
  const CommandResult run =
      explore({"gallery", "--robot=diff", "--goal=4,2,0", "--keep-out=-1,-1,0,1,1,3"});
  EXPECT_EQ(run.number("goals_arrived"), 1);
  EXPECT_LT((truth().back().pose.translation() - Vector3(4, 2, 0)).norm(), 0.15);
}

TEST_F(Operations, BadGoalsAreRefusedBeforeAnythingRuns) {
  EXPECT_THAT(explore({"--goal=1,2", "--goal=3,4,5,6"}).errors, HasSubstr("expected X,Y,Z"));
  const CommandResult run = explore({"gallery", "--bounds=-2,-2,0,2,2,2", "--goal=3,0,1"});
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.errors, HasSubstr("outside the bounds"));
  EXPECT_FALSE(exists(FilePath(scratch.path("run"))));
}

TEST_F(Operations, WalkersAreAvoidedAndLeaveNoTrail) {
  const CommandResult run = explore({"gallery", "--bounds=-8,-4,0,8,4,2", "--walkers=3",
                                     "--goal=6,2,1", "--goal=-6,-2,1", "--goal=6,-2,1"});
  EXPECT_EQ(run.number("goals_arrived"), 3);
  EXPECT_EQ(run.number("collisions"), 0);
  EXPECT_LT(run.number("ate_m"), 0.05);
  EXPECT_GT(run.number("trail_voxels"), 2000);
  EXPECT_GT(run.number("trail_share_free"), 0.95);
}

// The robot waits by the shut door for so long that its keyframes alone would keep it shut.
TEST_F(Operations, ADoorThatOpensIsOpenInTheMapAndShowsAgainstAnEarlierRun) {
  // Only beams that meet something behind the door can clear it.
  const std::vector<std::string> goals{
      "gallery",      "--set=sensor.range=30", "--goal=6,1,1",   "--goal=2,0,1",   "--goal=6,-1,1",
      "--goal=2,0,1", "--goal=6.5,0,1",        "--goal=6,1,1.5", "--goal=6,-1,0.8"};
  const auto run_until = [&](const char* opening, const std::string& out, const std::string& more) {
    std::vector<std::string> words = goals;
    words.push_back(std::string("--set=explore.doors=8.05,-0.7,0,8.15,0.7,2.6,0,") + opening);
    words.push_back(more);
    return explore(words, out);
  };
  run_until("999", "shut", "--force");
  const CommandResult run = run_until("15", "run", "--compare=" + scratch.path("shut"));
  ASSERT_GT(run.number("simulated_s"), 17);
  const auto is_open_in = [&](const std::string& out) {
    return read_octomap(scratch.path(out + "/map.bt"))
        .is_clear({7.5, 0, 1}, {8.6, 0, 1}, 0.4, Unknown::passes);
  };
  EXPECT_FALSE(is_open_in("shut"));
  EXPECT_TRUE(is_open_in("run"));
  EXPECT_EQ(run.number("changes"), 1);
  EXPECT_THAT(read_text(scratch.path("run/changes.csv")),
              testing::ContainsRegex("\n[78]\\.[0-9]+,-0\\.[3-6]"));
}

TEST_F(Operations, ATriangleNarrowsForADoorAndSpreadsAgain) {
  const CommandResult run = explore({"gallery", "--formation=triangle", "--goal=19,0,1.2"});
  EXPECT_EQ(run.number("goals_arrived"), 1);
  EXPECT_EQ(run.number("collisions"), 0);
  const auto end_of = [&](int robot) -> Vector3 {
    return truth("run/robot" + std::to_string(robot % 3)).back().pose.translation();
  };
  for (int robot = 0; robot < 3; ++robot)
    EXPECT_NEAR((end_of(robot) - end_of(robot + 1)).norm(), 1.5, 0.25);
}

TEST_F(Operations, AStationLeadsRobotsThatFindTheirStartsThroughAnOutage) {
  const CommandResult run =
      explore({"rooms", "--base-led", "--robots=2", "--set=explore.known_starts=false",
               "--set=radio.outage=15,27"});
  EXPECT_THAT(run.out, HasSubstr("2 complete"));
  EXPECT_GT(run.number("goals_arrived"), 3);
  EXPECT_EQ(run.number("collisions"), 0);
  EXPECT_LT(run.number("joint_error_m"), 0.15);
}

// They cannot place each other at first, so each is an obstacle in the others' first submaps.
TEST_F(Operations, AStationFindsGoalsForRobotsThatHaveMappedEachOther) {
  const CommandResult run =
      cenote_command({"explore", "rooms", "--base-led", "--set=explore.known_starts=false",
                      "--time-limit=20", "--json", "--out", scratch.path("run")});
  EXPECT_GT(run.number("goals"), 0);
}

TEST(CooperativeReplanning, ALeaderTurnsForADoorThatOnlyATeammateSees) {
  Request request;
  request.assignments.push_back({"radio.loss", "0", "--set"});  // One lost view doubles a silence.
  const Facts shared = run_door_trial(request, true);
  EXPECT_TRUE(std::get<bool>(value_of(shared, "was_on_old_route")));
  EXPECT_THAT(number_of(shared, "reroute_s"), testing::AllOf(testing::Gt(0), testing::Lt(2)));
  EXPECT_LT(number_of(shared, "longest_silence_s"), 6);
}

TEST(RoughGround, ALaserThatPitchesDrawsNoFalseWalls) {
  const auto room = make_mesh_world(mesh_of_boxes({{Vector3(-5, -4, 0), Vector3(7, 4, 2.4)}}));
  Points fan;
  for (int beam = 0; beam < 360; ++beam)
    fan.emplace_back(Vector3(std::cos(radians(beam)), std::sin(radians(beam)), 0).cast<float>());
  const auto false_voxels = [&](bool has_imu, double laser_height = 0) {
    Slam slam({.resolution = 0.05,
               .max_range = 15,
               .motion = Motion::planar,
               .filter = {.laser_height = laser_height}});
    const auto pitch_at = [](double time) {
      return radians(10) * std::sin(std::max(time - 1, 0.0));
    };
    for (int scan = 0; scan < 100; ++scan) {
      const double time = 0.1 * scan;
      const Vector3 position(0.03 * scan, 0, 0.1);
      Frame frame{time, level_pose(position, 0), level_pose({0, 0, 0.3}, 0), {}};
      const Pose sensor = euler_pose(position, 0, pitch_at(time), 0) * frame.body_from_sensor;
      Points rays = fan;
      for (Point& ray : rays) ray = sensor.linear().cast<float>() * ray;
      const std::vector<float> ranges = room->cast(sensor.translation(), rays, 15);
      for (size_t i = 0; i < fan.size(); ++i) frame.scan.hits.push_back(ranges[i] * fan[i]);
      for (int i = -9; i <= 0 && has_imu; ++i) {
        const double then = time + 0.01 * i;
        frame.imu.push_back(
            {then,
             {0, (pitch_at(then) - pitch_at(then - 0.01)) / 0.01, 0},
             9.81 * Vector3(-std::sin(pitch_at(then)), 0, std::cos(pitch_at(then)))});
      }
      slam.update(frame);
    }
    slam.finish();
    const Octree map = slam.global_map();
    const Box inside(Vector3(-4.8, -3.8, -9), Vector3(6.8, 3.8, 9));
    int count = 0;
    map.for_each_cube([&](const Voxel& corner, int, Evidence evidence) {
      if (evidence > 0 && inside.contains(map.centre_of(corner))) ++count;
    });
    return count;
  };
  EXPECT_GT(false_voxels(false), 3 * false_voxels(true));
  EXPECT_EQ(false_voxels(true, 0.4), 0);
}

}  // namespace
}  // namespace cenote
