#include "cenote/core/internal/thinning.hpp"
#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

class Replay : public testing::Test {
 protected:
  CommandResult replay(const std::string& out, std::vector<std::string> more = {}) const {
    more.insert(more.begin(), {"replay", log, "--odometry", scratch.path("odometry.tum"), "--out",
                               scratch.path(out), "--particles=6", "--json"});
    return cenote_command(more);
  }
  std::string trajectory(const std::string& out) const {
    return read_text(scratch.path(out + "/trajectory.tum"));
  }

  Scratch scratch;
  std::string log = scratch.write_log(drive_through_room(12));
};

TEST_F(Replay, WritesARunThatTheOtherCommandsRead) {
  const CommandResult run = replay("run");
  ASSERT_EQ(run.status, 0) << run.errors;
  EXPECT_EQ(run.number("scans"), 12);
  const std::string folder = scratch.path("run");
  EXPECT_LT(cenote_command({"eval", folder, "--truth", scratch.path("truth.tum"), "--json"})
                .number("ate_m"),
            0.01);
  EXPECT_EQ(cenote_command({"entropy", folder, "--json"}).number("entropy_bits"),
            run.number("entropy_bits"));
  EXPECT_EQ(cenote_command({"info", folder + "/map.bt", "--json"}).number("occupied_voxels"),
            read_cloud(folder + "/map.ply").points.size());
  EXPECT_EQ(read_bytes(folder + "/map.png", 4), "\x89PNG");

  EXPECT_THAT(replay("run").errors, HasSubstr("--force"));
  EXPECT_EQ(replay("run", {"--force", "--first=2", "--last=4"}).number("scans"), 3);
  EXPECT_EQ(read_poses(folder + "/trajectory.tum").poses.front().time, 0.2);
}

TEST_F(Replay, DependsOnTheSeedAndNotOnTheThreadsOrTheMemory) {
  // Only a filter that is in doubt draws anything.
  Drive sparse = drive_through_room(12);
  for (Frame& frame : sparse.frames) frame.scan.hits = strided(frame.scan.hits, 30);
  log = scratch.write_log(sparse);
  replay("one", {"--threads=1", "--seed=7"});
  replay("two", {"--threads=2", "--seed=7", "--memory-limit=1"});
  replay("other", {"--seed=8"});
  cenote_command(
      {"replay", "--config", scratch.path("one/config.toml"), "--out", scratch.path("again")});
  EXPECT_EQ(trajectory("one"), trajectory("two"));
  EXPECT_EQ(trajectory("one"), trajectory("again"));
  EXPECT_NE(trajectory("one"), trajectory("other"));
}

TEST_F(Replay, MapsFromKnownPosesAndMatchesTheResult) {
  const std::string truth = scratch.path("truth.tum");
  cenote_command({"replay", log, "--poses", truth, "--out", scratch.path("run"), "--last=2"});
  EXPECT_EQ(read_poses(scratch.path("run/trajectory.tum")).poses.size(), 3U);
  EXPECT_LT(
      cenote_command({"eval", scratch.path("run"), "--truth", truth, "--json"}).number("ate_m"),
      1e-5);
  const CommandResult match =
      cenote_command({"match", log + "/0.ply", scratch.path("run"), "--guess=0.5,-1,0,0.2"});
  EXPECT_THAT(match.out, testing::ContainsRegex("accepted +true"));
  EXPECT_THAT(match.out, testing::ContainsRegex(", -1\\.(49|5)"));
}

TEST_F(Replay, KeepsWhatCameBeforeADamagedScan) {
  scratch.write("scans/5.ply", read_bytes(log + "/5.ply", 900));
  const CommandResult run = replay("run");
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.errors, HasSubstr("5.ply: truncated"));
  EXPECT_EQ(read_poses(scratch.path("run/trajectory.tum")).poses.size(), 5U);
}

}  // namespace
}  // namespace cenote
