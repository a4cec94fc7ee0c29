#include <csignal>
#include <thread>

#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

class Explore : public testing::Test {
 protected:
  CommandResult explore(const Mesh& world, std::vector<std::string> more = {}) const {
    more.insert(more.begin(), {"explore", scratch.write_obj("world.obj", world), "--start=-1,-1,0",
                               "--out", scratch.path("run"), "--force", "--json", "--particles=4",
                               "--set=sensor.columns=128", "--set=sensor.rows=40",
                               "--set=filter.lead_points=600"});
    return cenote_command(more);
  }
  double farthest_x() const {
    double farthest = -9;
    for (const auto& [time, pose] : read_poses(scratch.path("run/truth.tum")).poses) {
      farthest = std::max(farthest, pose.translation().x());
    }
    return farthest;
  }
  double free_volume() const {
    return static_cast<double>(read_octomap(scratch.path("run/map.bt")).statistics().free_voxels) /
           1000;
  }
  void expect_both_rooms(const CommandResult& run) const {
    EXPECT_THAT(run.out, HasSubstr("\"complete\""));
    EXPECT_EQ(run.number("collisions"), 0);
    EXPECT_LT(run.number("ate_m"), 0.06);
    EXPECT_LT(run.number("distance_from_start_m"), 0.2);
    EXPECT_GT(farthest_x(), 1.5);
    EXPECT_GT(free_volume(), 44);  // Of 62, less the voxels that the walls take.
  }

  Scratch scratch;
};

TEST_F(Explore, ALidarMapsBothRooms) { expect_both_rooms(explore(two_rooms_mesh(1))); }

TEST_F(Explore, ADepthCameraMapsBothRooms) {
  expect_both_rooms(explore(two_rooms_mesh(1), {"--sensor=depth"}));
}

TEST_F(Explore, SoDoTheBaselines) {
  for (const std::string strategy : {"nearest-frontier", "next-best-view"}) {
    expect_both_rooms(explore(two_rooms_mesh(1), {"--strategy", strategy}));
    EXPECT_THAT(read_text(scratch.path("run/decisions.csv")),
                HasSubstr(strategy == "next-best-view" ? "best branch" : "nearest frontier"));
  }
}

TEST_F(Explore, IsHomeInTimeAndListsWhatItLeft) {
  const Box corridor(Vector3(-2, -2, -1), Vector3(40, 0, 1));
  const CommandResult run =
      explore(mesh_of_boxes({corridor}), {"--time-limit=10", "--set=sensor.range=4"});
  EXPECT_THAT(run.out, HasSubstr("home in time"));
  EXPECT_LE(run.number("simulated_s"), 10);
  EXPECT_GT(farthest_x(), 3);
  EXPECT_LT(run.number("distance_from_start_m"), 0.3);
  EXPECT_THAT(read_text(scratch.path("run/frontiers.csv")), HasSubstr("not yet visited"));
}

TEST_F(Explore, ARoverKeepsToItsPlatform) {
  const Box hall(Vector3(-3, -3, -2), Vector3(6, 1, 1));
  const Box platform(Vector3(-3, -3, -2), Vector3(3, 1, -0.6));
  const CommandResult run =
      explore(mesh_of_boxes({hall, platform}), {"--robot=rover", "--set=sensor.rows=64"});
  EXPECT_THAT(run.out, HasSubstr("\"complete\""));
  EXPECT_EQ(run.number("collisions"), 0);
  EXPECT_GT(farthest_x(), 1);
  EXPECT_LT(run.number("distance_from_start_m"), 0.6);
}

TEST_F(Explore, LeavesARunThatPathsCanBePlannedIn) {
  explore(two_rooms_mesh(1));
  const auto plan = [&](const std::string& goal, const std::string& option) {
    return cenote_command(
        {"plan", scratch.path("run"), "--from=-1,-0.5,0", "--to", goal, option, "--json"});
  };
  const CommandResult found = plan("4,-0.5,0", "--max-risk=0");
  EXPECT_EQ(found.number("risk"), 0);
  EXPECT_NEAR(found.number("length_m"), 5.7, 0.3);
  EXPECT_THAT(plan("4,-0.5,0", "--set=vehicle.radius=0.45").errors, HasSubstr("no path"));
  EXPECT_EQ(plan("4,-0.5,0", "--set=vehicle.radius=0.45").status, 1);
  EXPECT_THAT(plan("2,-1.5,0", "--max-risk=1").errors, HasSubstr("the goal is inside an obstacle"));
  EXPECT_EQ(plan("2,-1.5,0", "--max-risk=1").status, 2);
}

TEST_F(Explore, StaysOutOfAGapThatIsTooNarrow) {
  const CommandResult run = explore(two_rooms_mesh(0.42));
  EXPECT_THAT(run.out, HasSubstr("\"complete\""));
  EXPECT_EQ(run.number("collisions"), 0);
  EXPECT_LT(farthest_x(), 1.85);
}

TEST_F(Explore, CreepsThroughANarrowDoorUnlessItsMarginIsSet) {
  const Mesh rooms = mesh_of_boxes({{Vector3(-2, -2, -1), Vector3(9, 2, 1)},
                                    {Vector3(1.85, -2, -1), Vector3(2.15, 0.74, 1)},
                                    {Vector3(1.85, 1.5, -1), Vector3(2.15, 2, 1)}});
  expect_both_rooms(explore(rooms));
  EXPECT_THAT(explore(rooms, {"--set=planner.safety_margin=0.1"}).out, HasSubstr("\"complete\""));
  EXPECT_LT(farthest_x(), 1.85);
}

TEST_F(Explore, StaysInsideItsBounds) {
  EXPECT_THAT(explore(two_rooms_mesh(1), {"--bounds=-2,-2,-1,1,2,1"}).out,
              HasSubstr("\"complete\""));
  EXPECT_LT(farthest_x(), 0.8);
}

TEST_F(Explore, StopsAtTheTimeLimitTheSameWayOnAnyThreads) {
  const CommandResult run = explore(
      two_rooms_mesh(1), {"--time-limit=2", "--set=planner.return_home=false", "--threads=1"});
  EXPECT_THAT(run.out, HasSubstr("\"time_limit\""));
  EXPECT_NEAR(run.number("simulated_s"), 2, 1e-9);
  const std::string first = read_text(scratch.path("run/trajectory.tum"));
  explore(two_rooms_mesh(1), {"--time-limit=2", "--set=planner.return_home=false", "--threads=2"});
  EXPECT_EQ(read_text(scratch.path("run/trajectory.tum")), first);
}

TEST_F(Explore, SaysSoWhenItCannotMove) {
  const Box closet(Vector3(-1.23, -1.23, -1), Vector3(-0.77, -0.77, 1));
  const CommandResult run = explore(mesh_of_boxes({closet}));
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(read_text(scratch.path("run/summary.json")), HasSubstr("\"stuck\""));
}

TEST_F(Explore, WritesWhatItHasOnCtrlC) {
  const auto before = std::signal(SIGINT, SIG_IGN);
  std::jthread finger([](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      std::raise(SIGINT);
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  });
  const CommandResult run = explore(two_rooms_mesh(1));
  finger = {};
  std::signal(SIGINT, before);
  EXPECT_THAT(run.out, HasSubstr("\"interrupted\""));
  EXPECT_GT(free_volume(), 1);
}

}  // namespace
}  // namespace cenote
