#include <fmt/format.h>

#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/tests/support/ring.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

// Two runs along opposite sides of the ring, at the same times. Neither sees what the other does.
class ApartRuns : public testing::Test {
 protected:
  static constexpr size_t kScans = 22;

  void replay(size_t robot, bool knows_start) {
    Drive drive;
    const size_t first = 55 * robot;
    const Pose origin = (knows_start ? ring.truth[first].pose : Pose::Identity()) *
                        ring.frames[first].odometry_from_body.value().inverse();
    for (size_t i = 0; i < kScans; ++i) {
      Frame& frame = drive.frames.emplace_back(ring.frames[first + i]);
      frame.odometry_from_body = origin * frame.odometry_from_body.value();
      drive.truth.push_back({frame.time = ring.frames[i].time, ring.truth[first + i].pose});
    }
    truths.push_back(drive.truth);
    const Scratch log;
    cenote_command({"replay", log.write_log(drive), "--odometry", log.path("odometry.tum"),
                    "--particles=4", "--resolution=0.1", "--max-range=4", "--motion=planar",
                    "--out", scratch.path(std::to_string(robot))});
  }

  CommandResult merge(std::vector<std::string> more) const {
    more.insert(more.begin(), {"merge", scratch.path("0"), scratch.path("1"), "--out", joint,
                               "--force", "--json", "--set=team.candidates=0"});
    return cenote_command(more);
  }

  std::string sightings_of(const std::map<std::string, Vector3>& tags) const {
    std::string text = "time,robot,id,x,y,z\n";
    for (size_t robot = 0; robot < 2; ++robot) {
      for (const auto& [id, place] : tags) {
        const Vector3 seen = truths[robot][10].pose.inverse() * place;
        text += fmt::format("2,robot{},{},{},{},0\n", robot, id, seen.x(), seen.y());
      }
    }
    return scratch.write("sightings.csv", text);
  }

  Scratch scratch;
  Drive ring = drive_round_ring(1);
  std::vector<Trajectory> truths;
  std::string joint = scratch.path("joint");
};

TEST_F(ApartRuns, TwoSharedLandmarksJoinThem) {
  for (const size_t robot : {0, 1}) replay(robot, robot == 0);
  const CommandResult one = merge({"--landmarks", sightings_of({{"a", {5, 1, 0}}})});
  EXPECT_EQ(one.number("islands"), 2);
  EXPECT_THAT(one.errors, HasSubstr("two landmarks"));

  const CommandResult two =
      merge({"--landmarks", sightings_of({{"a", {5, 1, 0}}, {"=b", {-5, 0, 0}}})});
  ASSERT_EQ(two.status, 0) << two.errors;
  const Pose last = read_poses(joint + "/robot1/trajectory.tum").poses.back().pose;
  EXPECT_LT((last.translation() - truths[1].back().pose.translation()).norm(), 0.2);
  EXPECT_THAT(read_text(joint + "/landmarks.csv"), testing::ContainsRegex("\n'=b,-[45]\\.[09]"));
  EXPECT_EQ(
      cenote_command({"correct", joint, "separate robot0 robot1", "--json"}).number("islands"), 2);
  EXPECT_THAT(merge({"--landmarks", joint + "/landmarks.csv"}).errors, HasSubstr("no header"));
}

TEST_F(ApartRuns, RangesBetweenThemAreSwitchedOrNamed) {
  for (const size_t robot : {0, 1}) replay(robot, true);
  std::string text = "time,robot,other,range\n1,robot0,nobody,5\n900,robot1,robot0,5\n";
  for (size_t i = 0; i < kScans; i += 5)
    text += fmt::format("{},robot0,robot1,{}\n", truths[0][i].time, i == 10 ? 13 : 14);
  const CommandResult run = merge({"--known-starts", "--ranges", scratch.write("r.csv", text)});
  EXPECT_EQ(run.number("ranges"), 5) << run.errors;
  EXPECT_EQ(run.number("ranges_off"), 1);
  EXPECT_THAT(run.errors, HasSubstr("r.csv:2: the robot \"nobody\" is none of robot0, robot1"));
  EXPECT_THAT(read_text(joint + "/unused_rows.txt"), HasSubstr("r.csv:3: 900.000 s is outside"));
}

TEST(Landmarks, AnExplorerIdentifiesWhatItSightsAndItsBagHoldsThem) {
  const Scratch scratch;
  const std::string room = scratch.write_obj("room.obj", room_mesh());
  const CommandResult run = cenote_command(
      {"explore", room, "--start=0,0,0", "--beacons=0,3,1,4,-3,1", "--json", "--time-limit=40",
       "--set=tags.places=5.8,3,0,-5.8,-3,0.5,5.8,-3.5,0", "--set=tags.identify_range=1.2",
       "--set=sensor.columns=180", "--set=sensor.rows=24", "--out", scratch.path("run"), "--record",
       scratch.path("a.mcap")});
  EXPECT_THAT(run.out, HasSubstr("complete")) << run.errors;
  EXPECT_EQ(run.number("landmarks"), 3);
  EXPECT_LT(run.number("landmark_error_m"), 0.2);
  EXPECT_EQ(run.number("collisions"), 0);
  EXPECT_THAT(read_text(scratch.path("run/decisions.csv")), HasSubstr("identify"));

  const CommandResult again =
      cenote_command({"replay", scratch.path("a.mcap"), "--json", "--out", scratch.path("again")});
  EXPECT_EQ(again.number("landmarks"), 3) << again.errors;
  EXPECT_EQ(again.number("ranges"), run.number("ranges"));
}

TEST(Landmarks, AnExplorerGivesUpOnWhatItCannotRead) {
  const Scratch scratch;
  const CommandResult run = cenote_command(
      {"explore", scratch.write_obj("room.obj", room_mesh()), "--start=0,0,0", "--json",
       "--set=tags.places=5.8,3,0", "--set=tags.identify_range=0", "--set=sensor.columns=180",
       "--set=sensor.rows=24", "--out", scratch.path("run")});
  EXPECT_THAT(run.out, HasSubstr("complete")) << run.errors;
  EXPECT_THAT(read_text(scratch.path("run/decisions.csv")), HasSubstr("identify"));
  EXPECT_FALSE(exists(FilePath(scratch.path("run/landmarks.csv"))));
}

}  // namespace
}  // namespace cenote
