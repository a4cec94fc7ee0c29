// The commands that measure: entropy, consistency, match and calibrate.

#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/drivers/sim/mesh_world.hpp"
#include "cenote/drivers/sim/spinning_laser.hpp"
#include "cenote/segslam/slam.hpp"
#include "cenote/tests/support/bags.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

TEST(Measures, EntropyRanksASharpMapAboveASmearedOne) {
  const Scratch scratch;
  Drive drive = drive_through_room(10);
  for (Frame& frame : drive.frames)
    frame.odometry_from_body->rotate(Eigen::AngleAxisd(frame.time / 4, Vector3::UnitZ()));
  const std::string log = scratch.write_log(drive);
  cenote_command(
      {"replay", log, "--poses", scratch.path("odometry.tum"), "--out", scratch.path("smeared")});
  cenote_command(
      {"replay", log, "--poses", scratch.path("truth.tum"), "--out", scratch.path("sharp")});
  EXPECT_THAT(cenote_command({"entropy", scratch.path("smeared"), scratch.path("sharp")}).out,
              testing::ContainsRegex("rank +2 +1"));

  cenote_command({"replay", log, "--odometry", scratch.path("odometry.tum"), "--particles=6",
                  "--out", scratch.path("run")});
  const CommandResult run = cenote_command({"entropy", scratch.path("run"), "--json"});
  EXPECT_LT(run.number("pose_entropy_bits"), -10);
  EXPECT_GT(run.number("average_map_entropy_bits"), run.number("expected_map_entropy_bits"));
  EXPECT_THAT(read_text(scratch.path("run/entropy.csv")), HasSubstr("scan,time_s,entropy_bits"));
  EXPECT_EQ(read_bytes(scratch.path("run/entropy_slice.png"), 4), "\x89PNG");

  Octree elsewhere(run.number("resolution"));
  write_octomap(scratch.path("a.bt"), elsewhere);
  EXPECT_EQ(cenote_command({"entropy", scratch.path("a.bt")}).status, 2);
  elsewhere.fill(Voxel::Constant(900), 2, kSurelyFree);
  write_octomap(scratch.path("a.bt"), elsewhere);
  EXPECT_THAT(cenote_command({"entropy", scratch.path("a.bt"), scratch.path("run")}).errors,
              HasSubstr("do not overlap"));
}

TEST(Measures, ConsistencyJudgesBothFilters) {
  const Scratch scratch;
  const CommandResult result =
      cenote_command({"consistency", scratch.write_obj("room.obj", room_mesh()), "--route",
                      scratch.write("route.xyz", "-4 0 0\n4 1 0\n"), "--trials=3", "--particles=6",
                      "--set=sensor.rows=32", "--set=sensor.columns=128", "--json"});
  EXPECT_LT(result.number("mean_error_m"), 0.05) << result.errors;
  EXPECT_LT(result.number("mean_nees"), 15);
  EXPECT_THAT(result.out, HasSubstr("\"method\": \"rbpf\""));
}

TEST(Measures, CalibrationRecoversTheOffsetsFromATableOrABag) {
  const Scratch scratch;
  const Pose truth = perturbed(
      Pose::Identity(), (Vector6() << 0, 0.03, -0.04, 0, radians(1), radians(-1.5)).finished());
  const auto readings = spin_readings(*make_mesh_world(room_mesh()),
                                      level_pose({0.5, 0.3, 0.2}, 0.4), truth, {1, Stream::test});
  const SpinCalibration found = calibrate_spin(beams_of(readings));
  EXPECT_EQ(found.refusal, "");
  EXPECT_LT(difference(found.mount_from_laser, truth).head<3>().norm(), 0.01);
  EXPECT_LT(difference(found.mount_from_laser, truth).tail<3>().norm(), radians(0.2));

  std::vector<Recorded> messages;
  for (size_t sweep = 0; sweep < 80; ++sweep) {
    constexpr Nanoseconds kPeriod = kSecond / 40;
    const Nanoseconds time = kSecond + kPeriod * static_cast<Nanoseconds>(sweep);
    const std::span own = std::span(readings).subspan(541 * sweep, 541);
    messages.push_back(
        {"/tf", "tf2_msgs/TFMessage", time,
         encode_transforms(
             {{{time, "hub"}, "laser", Pose(Eigen::AngleAxisd(own[0].roll, Vector3::UnitX()))}})});
    CdrWriter laser;
    laser.header({time, "laser"});
    for (const double field :
         {own[0].angle, own[540].angle, radians(0.5), 1.0 / 40 / 720, 0.025, 0.1, 30.0})
      laser.number(static_cast<float>(field));
    laser.number(541U);
    for (const SpinReading& each : own) laser.number(static_cast<float>(each.range));
    messages.push_back({"/scan", "sensor_msgs/LaserScan", time, laser.number(0U).data()});
  }
  write_spin_table(scratch.path("a.csv"), readings);
  for (const std::string& log :
       {scratch.path("a.csv"), write_mcap(scratch.path("a.mcap"), messages)}) {
    const CommandResult result = cenote_command({"calibrate", log, "--json"});
    EXPECT_NEAR(result.number("gap_after_m"), found.gap_after, 1e-3) << result.errors;
  }
  std::erase_if(messages, [](const Recorded& each) { return each.topic == "/tf"; });
  EXPECT_THAT(cenote_command({"calibrate", write_mcap(scratch.path("b.mcap"), messages)}).errors,
              HasSubstr("does not spin"));
}

TEST(Measures, AnImuLevelsARunThatHasNoOdometry) {
  const auto world = make_mesh_world(room_mesh());
  Slam slam({.resolution = 0.15,
             .motion = Motion::free,
             .filter = {.particles = 2},
             .segment_drift_voxels = 0.4});
  const Pose tilt(Eigen::AngleAxisd(0.3, Vector3::UnitX()));
  constexpr double kYawRate = 5;  // rad/s; too fast for matching alone
  Pose truth;
  for (int scan = 0; scan < 20; ++scan) {
    truth = level_pose(Vector3::Zero(), kYawRate * scan / 10) * tilt;
    Frame frame{scan / 10.0, std::nullopt, Pose::Identity(), scan_of(*world, truth, scan)};
    for (int i = scan == 0 ? 10 : 1; i <= 10; ++i)
      frame.imu.push_back({(10 * scan - 10 + i) / 100.0, tilt.inverse() * Vector3(0, 0, kYawRate),
                           tilt.inverse() * Vector3(0, 0, 9.81)});
    slam.update(frame);
  }
  slam.finish();
  EXPECT_GT(slam.segment_count(), 2U);
  EXPECT_LT(angle_of(slam.trajectory().back().pose.inverse() * truth), radians(1));
}

}  // namespace
}  // namespace cenote
