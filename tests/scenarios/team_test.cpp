#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/tests/support/ring.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

class Merge : public testing::Test {
 protected:
  // Its odometry starts from nothing, as another robot's would.
  std::string replayed(const std::string& name, Drive drive, int from, int to) const {
    const Pose origin = drive.frames[from].odometry_from_body.value().inverse();
    for (Frame& frame : drive.frames)
      frame.odometry_from_body = origin * frame.odometry_from_body.value();
    const Scratch log;
    cenote_command({"replay", log.write_log(drive), "--odometry", log.path("odometry.tum"),
                    "--first", std::to_string(from), "--last", std::to_string(to), "--particles=4",
                    "--resolution=0.1", "--set=slam.motion=planar", "--out", scratch.path(name)});
    return scratch.path(name);
  }
  CommandResult merge(std::vector<std::string> more) const {
    more.insert(more.begin(), {"merge", "--out", joint, "--force", "--json"});
    return cenote_command(more);
  }
  double joint_error() const {
    Trajectory both = read_poses(joint + "/robot0/trajectory.tum").poses;
    for (const auto& each : read_poses(joint + "/robot1/trajectory.tum").poses)
      both.push_back(each);
    return trajectory_error(paired_by_time(both, ring.truth, 1e-6)).rms;
  }

  Scratch scratch;
  Drive ring = drive_round_ring(1.6);
  std::string first = replayed("first", ring, 0, 89);
  std::string joint = scratch.path("joint");
};

TEST_F(Merge, JoinsRunsWithUnknownStartsInEitherMode) {
  const std::string second = replayed("second", ring, 90, 175);
  for (const std::string sharing : {"full", "condensed"}) {
    const CommandResult run = merge({first, second, "--set=team.sharing=" + sharing});
    ASSERT_EQ(run.status, 0) << run.errors;
    EXPECT_EQ(run.number("islands"), 1);
    EXPECT_LT(joint_error(), 0.03) << sharing;
    for (const std::string command : {"info", "entropy"})
      EXPECT_EQ(cenote_command({command, joint, "--json"}).number("entropy_bits"),
                run.number("entropy_bits"));
  }
}

TEST_F(Merge, TakesCorrectionsAfterwards) {
  const double whole = merge({first, replayed("second", ring, 90, 175)}).number("free_voxels");
  const auto corrected = [&](const std::string& text) {
    return cenote_command({"correct", joint, text, "--json"});
  };
  EXPECT_EQ(corrected("separate robot0 robot1").number("islands"), 2);
  EXPECT_EQ(corrected("undo 1").number("islands"), 1);
  EXPECT_LT(corrected("delete robot1/1").number("free_voxels"), whole);
  EXPECT_THAT(read_text(joint + "/submaps.csv"), HasSubstr("deleted"));
  corrected("prior robot0/0 100,200,0,0 0.01");
  EXPECT_NEAR(read_poses(joint + "/robot0/trajectory.tum").poses[0].pose.translation().y(), 200,
              0.05);
  EXPECT_THAT(corrected("anchor nobody/1").errors, HasSubstr("submaps.csv lists them"));
}

TEST_F(Merge, SaysSoWhenRunsDoNotOverlap) {
  const CommandResult run = merge({first, replayed("room", drive_through_room(12), 0, 11)});
  EXPECT_EQ(run.status, 1);
  EXPECT_EQ(run.number("islands"), 2);
  EXPECT_THAT(run.errors, HasSubstr("neither overlap the rest"));
  EXPECT_THAT(merge({first}).errors, HasSubstr("two or more"));
  EXPECT_THAT(cenote_command({"merge", first, joint, "--out", first, "--force"}).errors,
              HasSubstr("would be lost"));
}

class ExploreAsATeam : public testing::Test {
 protected:
  // A hall with pillars, longer either way from the start than the sensor reaches.
  static Mesh long_hall() {
    std::vector<Box> boxes{{Vector3(-12, -2, -1), Vector3(12, 2, 1)}};
    for (const double x : {-10.0, -7.3, -4.1, -2.0, 2.6, 5.0, 8.2, 10.1})
      boxes.emplace_back(Vector3(x, x < 0 ? 1.4 : -2, -1), Vector3(x + 0.6, x < 0 ? 2 : -1.3, 1));
    boxes.emplace_back(Vector3(-12, -2, -1), Vector3(-1, -0.9, 1));  // So that its ends differ.
    return mesh_of_boxes(boxes);
  }
  CommandResult explore(std::vector<std::string> more, const Mesh& world = long_hall()) const {
    more.insert(more.begin(), {"explore", scratch.write_obj("world.obj", world), "--start=0,0,0",
                               "--robots=2", "--out", scratch.path("run"), "--force", "--json",
                               "--particles=4", "--set=sensor.columns=128", "--set=sensor.rows=40",
                               "--set=sensor.range=5", "--set=filter.lead_points=600"});
    return cenote_command(more);
  }
  // The sign of the end of the hall that it went to first, or zero.
  double first_end_of(const std::string& robot) const {
    for (const auto& [time, pose] : read_poses(scratch.path("run/" + robot + "/truth.tum")).poses) {
      if (std::abs(pose.translation().x()) > 6) return std::copysign(1, pose.translation().x());
    }
    return 0;
  }
  static void expect_the_whole_hall(const CommandResult& run) {
    EXPECT_THAT(run.out, HasSubstr("\"complete\""));
    EXPECT_EQ(run.number("collisions"), 0);
    EXPECT_EQ(run.number("islands"), 1);
    EXPECT_LT(run.number("joint_error_m"), 0.2);
    EXPECT_GT(run.number("free_voxels"), 120'000);
  }

  Scratch scratch;
};

TEST_F(ExploreAsATeam, RobotsGoOppositeWays) {
  expect_the_whole_hall(explore({"--set=explore.station=true", "--set=radio.loss=0.3"}));
  EXPECT_EQ(first_end_of("robot0") * first_end_of("robot1"), -1);
}

TEST_F(ExploreAsATeam, RobotsFindEachOtherFromUnknownStarts) {
  expect_the_whole_hall(explore({"--set=explore.known_starts=false"}));
}

TEST_F(ExploreAsATeam, RobotsInASymmetricHallStayApartAndKeepClear) {
  const Mesh hall = mesh_of_boxes({{Vector3(-5, -1.5, -1), Vector3(5, 1.5, 1)},
                                   {Vector3(2, 0.9, -1), Vector3(2.6, 1.5, 1)},
                                   {Vector3(-2.6, -1.5, -1), Vector3(-2, -0.9, 1)}});
  const CommandResult run =
      explore({"--set=explore.known_starts=false", "--set=team.candidates=2"}, hall);
  EXPECT_THAT(run.out, HasSubstr("2 complete"));
  EXPECT_EQ(run.number("collisions"), 0);
  EXPECT_EQ(run.number("islands"), 2);
}

TEST_F(ExploreAsATeam, OneTakesOverWhenTheLeaderFails) {
  const CommandResult run = explore({"--set=explore.fail_at=1"});
  expect_the_whole_hall(run);
  EXPECT_THAT(run.out, HasSubstr("1 failed"));
}

TEST_F(ExploreAsATeam, ARunThatWasCutShortGoesOn) {
  ASSERT_THAT(explore({"--time-limit=4"}).out, HasSubstr("time_limit"));
  expect_the_whole_hall(
      cenote_command({"explore", "--resume", scratch.path("run"), "--time-limit=0", "--json"}));
}

}  // namespace
}  // namespace cenote
