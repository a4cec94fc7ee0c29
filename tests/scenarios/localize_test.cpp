#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/sim/cave.hpp"
#include "cenote/drivers/sim/route_flight.hpp"
#include "cenote/drivers/sim/voxel_world.hpp"
#include "cenote/filter/internal/localization/localizer.hpp"
#include "cenote/segslam/slam.hpp"
#include "cenote/tests/support/ring.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

Octree map_along(const Drive& drive, double resolution) {
  Octree map(resolution);
  for (size_t i = 0; i < drive.frames.size(); ++i)
    map.insert(drive.frames[i].scan, drive.truth[i].pose);
  return map;
}

double error_of(const LocalizedPose& found, const Pose& truth) {
  return (found.map_from_body.translation() - truth.translation()).norm();
}

TEST(Localize, FindsARobotAndFindsItAgainAfterAKidnapping) {
  const Drive drive = drive_round_ring(1);
  const auto localizer = make_localizer(map_along(drive, 0.1), {.filter = {}, .max_range = 10});
  Pose odometry = Pose::Identity();
  for (const size_t first : {20, 75}) {
    for (size_t i = first; i < first + 25; ++i) {
      Frame frame = drive.frames[i];
      frame.odometry_from_body = odometry =
          odometry * drive.frames[i - 1].odometry_from_body->inverse() * *frame.odometry_from_body;
      localizer->update(frame);
    }
    EXPECT_TRUE(localizer->is_converged()) << localizer->doubt();
  }
  EXPECT_EQ(localizer->losses(), 1U);
  for (size_t i = 0; i < 50; ++i) {
    const LocalizedPose& each = localizer->path()[i];
    EXPECT_TRUE(each.status == LocalizationStatus::lost ||
                error_of(each, drive.truth[i < 25 ? 20 + i : 50 + i].pose) < 0.15)
        << i;
  }
}

TEST(Localize, SaysSoInTheWrongMapAndRefusesAnEmptyOne) {
  const Scratch scratch;
  const std::string log = CENOTE_TEST_DATA "/room.clf";
  const auto localize = [&](const std::string& map, const std::string& start) {
    return cenote_command({"localize", scratch.path(map), log, "--set=localize.start=" + start,
                           "--out", scratch.path("out"), "--force", "--json"});
  };
  write_octomap(scratch.path("ring.bt"), map_along(drive_round_ring(1), 0.1));
  EXPECT_THAT(localize("ring.bt", "").out, HasSubstr("\"verdict\": \"lost\""));
  Octree empty(0.1);
  empty.fill(Voxel::Zero(), 4, kSurelyFree);
  write_octomap(scratch.path("empty.bt"), empty);
  EXPECT_THAT(localize("empty.bt", "").errors, HasSubstr("empty.bt: the map has no surfaces"));

  cenote_command({"replay", log, "--out", scratch.path("room")});
  const Trajectory mapped = read_poses(scratch.path("room/trajectory.tum")).poses;
  const Pose& start = mapped.front().pose;
  const CommandResult found =
      localize("room", std::to_string(start(0, 3) + 0.3) + "," + std::to_string(start(1, 3)) +
                           ",0," + std::to_string(yaw_of(start) + 0.1));
  EXPECT_THAT(found.out, HasSubstr("\"converged\": true"));
  const Trajectory located = read_poses(scratch.path("out/trajectory.tum")).poses;
  ASSERT_EQ(located.size(), mapped.size());
  EXPECT_LT((located.back().pose.translation() - mapped.back().pose.translation()).norm(), 0.05);
}

TEST(Sonar, MapsTheSinkholeThroughDropoutsAndLocalisesInIt) {
  const auto world = make_voxel_world(make_sinkhole(1));
  const Vehicle auv{.radius = 1, .max_speed = 0.5, .max_acceleration = 0.25, .max_yaw_rate = 0.5};
  RouteFlight flight(*world, {auv, config_of(SensorPreset::sonar), Drift::severe, 1, true},
                     {{0, 0, 0}, {2, 2, -25}, {-3, 0, -25}, {0, 0, 0}});
  Slam slam({.resolution = 0.5,
             .motion = {},
             .filter = {.particles = 40,
                        .translation_noise = 0.12,
                        .rotation_noise = 0.01,
                        .heading_noise = 0.006}});
  std::vector<Frame> frames;
  Pose truth;
  flight.fly_lap([&](const Frame& frame) {
    slam.update(frames.emplace_back(frame));
    truth = flight.simulator().truth().back().pose;
  });
  EXPECT_GT(std::ranges::count(frames, true, &Frame::velocity_is_lost), 5);
  EXPECT_LT((slam.world_from_body().translation() - truth.translation()).norm(), 0.4);
  EXPECT_NEAR(slam.world_from_body()(2, 3), truth(2, 3), 1e-6);

  const auto localizer = make_localizer(
      slam.global_map(), {.filter = slam.config().filter, .casts = true, .max_range = 100});
  for (const Frame& frame : std::span(frames).last(50)) localizer->update(frame);
  EXPECT_TRUE(localizer->is_converged()) << localizer->doubt();
  EXPECT_LT(error_of(localizer->path().back(), truth), 0.6);
}

TEST(Sonar, FixesHoldARobotThatSeesNothing) {
  Slam slam({.resolution = 0.5,
             .motion = {},
             .filter = {.particles = 50, .translation_noise = 0.04, .heading_noise = 0.003}});
  Pose odometry = Pose::Identity();
  for (int scan = 0; scan <= 300; ++scan, odometry = odometry * level_pose({0.51, 0, 0}, 0.001)) {
    Frame frame{1.0 * scan, odometry, Pose::Identity(), {{}, {}, 0.03}};
    if (scan % 10 == 0) frame.fix = PositionFix{{0.5 * scan, 0}, 1};
    slam.update(frame);
  }
  EXPECT_GT(odometry(1, 3), 20);
  EXPECT_LT((slam.world_from_body().translation() - Vector3(150, 0, 0)).norm(), 1);
}

TEST(Sonar, AnExplorationResumesExactlyAndReplaysFromItsTable) {
  const Scratch scratch;
  const std::string tank =
      scratch.write_obj("tank.obj", mesh_of_boxes({{Vector3(-6, -5, -4), Vector3(30, 5, 4)}}));
  const CommandResult explored = cenote_command(
      {"explore", tank, "--start=0,0,0", "--robot=auv", "--sensor=sonar", "--particles=12",
       "--time-limit=50", "--set=planner.return_home=false", "--set=explore.fix_seconds=10",
       "--record", scratch.path("a.csv"), "--out", scratch.path("dive"), "--json"});
  EXPECT_GT(explored.number("distance_from_start_m"), 5) << explored.errors;
  EXPECT_EQ(explored.number("collisions"), 0);
  const auto replay = [&](const std::string& out, const std::string& last) {
    return cenote_command({"replay", scratch.path("a.csv"), "--particles=12",
                           "--set=filter.adaptive=true", "--set=filter.most_particles=30", last,
                           "--out", scratch.path(out), "--json"});
  };
  EXPECT_GT(replay("whole", "--last=49").number("mean_particles"), 20);
  replay("parts", "--last=20");
  cenote_command({"replay", "--resume", scratch.path("parts"), "--last=49"});
  EXPECT_EQ(read_text(scratch.path("parts/trajectory.tum")),
            read_text(scratch.path("whole/trajectory.tum")));
}

TEST(ActiveLocalisation, FindsTheRobotOverTheSeaFloor) {
  const Scratch scratch;
  const CommandResult result = cenote_command(
      {"explore", "seabed", "--robot=auv", "--sensor=multibeam", "--prior=chart",
       "--start-error=10", "--particles=2", "--resolution=1", "--set=filter.most_particles=1000",
       "--set=sensor.columns=64", "--set=sensor.rate=1", "--set=localize.then_explore=false",
       "--out", scratch.path("run"), "--json"});
  EXPECT_THAT(result.out, HasSubstr("\"converged\": true")) << result.errors;
  EXPECT_LT(result.number("localization_error_m"), 4);
  EXPECT_THAT(read_text(scratch.path("run/decisions.csv")), HasSubstr(",localize,"));
}

}  // namespace
}  // namespace cenote
