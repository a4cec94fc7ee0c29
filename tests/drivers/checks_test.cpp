// Each test gives a log one fault, and expects the frames of a clean log or else a named cause.

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/checks/live_checks.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/tests/support/room_tour.hpp"

namespace cenote {
namespace {

class Checks : public testing::Test, protected RoomTour {
 protected:
  void expect_right(const CheckedLog& result, const std::string& words) const {
    EXPECT_THAT(result.found, HasSubstr(words));
    EXPECT_THAT(result.found, testing::Not(HasSubstr("unsettled")));
    EXPECT_GT(share_on_surfaces(*result.log), 0.95);
    EXPECT_LT(sensor_error(*result.log), 0.03);
  }

  std::string scans() const {
    return folder([&](double time) { return scan(time); });
  }
  Points placed_scan(double time) const { return moved(sensor(time), scan(time)); }
  Messages inverted_clouds() const {
    return clouds([&](double time) { return scan(time, mount() * upside_down()); });
  }

  static Pose upside_down() { return euler_pose(Vector3::Zero(), kPi, 0, 0); }
  static std::vector<double> tum_row(double time, const Pose& pose, double units = 1) {
    const Vector3 p = units * pose.translation();
    const Eigen::Quaterniond q(pose.linear());
    return {time, p.x(), p.y(), p.z(), q.x(), q.y(), q.z(), q.w()};
  }
  std::string sensor_table() const {
    return table([](double time) { return tum_row(time, sensor(time)); });
  }
};

TEST_F(Checks, FindNothingInCleanLogs) {
  const CheckedLog whole = checked(bag({clouds(), joint(), odometry(), imu()}));
  expect_right(whole, "");
  EXPECT_EQ(whole.found, "");
  EXPECT_EQ(checked(bag({clouds(), joint(), imu()})).found, "");
  EXPECT_EQ(checked(scans()).found, "");
  EXPECT_EQ(checked(scans(), {.poses = sensor_table()}).found, "");
}

TEST_F(Checks, TakeCloudsOutOfTheOdometrysFrame) {
  const auto points = [&](double time) { return placed_scan(time); };
  expect_right(checked(bag({clouds(points, "odom"), joint(), odometry()})), "");
  expect_right(checked(folder(points), {.poses = sensor_table()}), "input.cloud_frame=world");
  EXPECT_THAT(checked(folder(points)).found, HasSubstr("unsettled: the clouds are already in one"));
}

TEST_F(Checks, TakeViewpointsThatMoveForPoses) {
  for (const bool is_placed : {false, true}) {
    for (size_t i = 0; i < kScans; ++i) {
      const Points points = is_placed ? placed_scan(time_of(i)) : scan(time_of(i));
      const std::vector<double> row = tum_row(0, sensor(time_of(i)));
      const std::string count = std::to_string(points.size());
      std::string text = "FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\nWIDTH " + count +
                         "\nHEIGHT 1\nVIEWPOINT";
      for (const int column : {1, 2, 3, 7, 4, 5, 6}) text += " " + std::to_string(row[column]);
      text += "\nPOINTS " + count + "\nDATA binary\n";
      text.append(reinterpret_cast<const char*>(points.data()), sizeof(Point) * points.size());
      scratch.write("pcd/" + std::to_string(i) + ".pcd", text);
    }
    expect_right(checked(scratch.path("pcd")), is_placed ? "frame=world" : "frame=sensor");
  }
}

TEST_F(Checks, StartTheBeamsOfMergedLidarsAtOneThatCanSeeThem) {
  const Pose rear = level_pose({-0.6, 0, 0.9}, kPi);
  const auto merged = [&](double time) {
    Points points = moved(mount(), scan(time));
    std::ranges::copy(moved(rear, scan(time, rear)), std::back_inserter(points));
    return points;
  };
  const auto [log, found] = checked(bag(
      {clouds(merged, "base_link"), joint("front_lidar"), joint("rear_lidar", rear), odometry()}));
  EXPECT_GT(share_on_surfaces(*log), 0.95);
  std::set<double> heights;
  for (size_t i = 0; i < kScans; ++i) heights.insert(log->frame(i).body_from_sensor(2, 3));
  EXPECT_THAT(heights, testing::ElementsAre(0.5, 0.9));
}

TEST_F(Checks, BridgeResetsAndGlitchesOfTheOdometry) {
  const std::vector<Timed<Pose>> faults{
      [](double time) { return time < 2.99 ? body(time) : body(3).inverse() * body(time); },
      [](double time) { return std::abs(time - 2) < 0.01 ? Pose::Identity() : body(time); },
      [](double time) {
        return level_pose({std::abs(time - 4) < 0.01 ? 30.0 : 0, 0, 0}, 0) * body(time);
      }};
  for (const Timed<Pose>& fault : faults) {
    forget_diagnostics();
    expect_right(checked(bag({clouds(), joint(), odometry(fault)})), "");
    EXPECT_THAT(json_of(diagnostics()), HasSubstr("input.repair_jumps=false"));
  }
  LogOptions as_it_is;
  as_it_is.input.odometry.repairs_jumps = false;
  EXPECT_GT(sensor_error(*checked(scratch.path("tour.mcap"), as_it_is).log), 29);
}

TEST_F(Checks, JoinTheOdometrysClockToThatOfTheScans) {
  for (const Nanoseconds ahead : {-1'699'999'000 * kSecond, 2 * kSecond}) {
    const Messages late =
        topic("/odom", "nav_msgs/Odometry", 0.05, [&](double time, Nanoseconds stamp) {
          return encode_odometry({{stamp + ahead, "odom"}, "base_link", body(time)});
        });
    expect_right(checked(bag({clouds(), joint(), late})), "input.odometry_clock=");
  }
}

TEST_F(Checks, TurnOdometryWithZDownUpright) {
  const auto ned = [](double time) {
    return euler_pose(Vector3::Zero(), kPi, 0, kPi / 2) * body(time) * upside_down();
  };
  expect_right(
      checked(bag({clouds(), joint("lidar", upside_down() * mount()), odometry(ned, "odom_ned")})),
      "input.odometry_axes=ned");
  expect_right(checked(bag({clouds(), joint(), odometry(ned)})), "input.odometry_axes=ned");
}

TEST_F(Checks, KeepTwoRobotsApart) {
  const auto points = [&](double time) { return scan(time); };
  const std::string path =
      bag({clouds(points, "lidar", "/r1/points"), clouds(points, "lidar", "/r2/points"),
           odometry([](double time) { return body(time / 2); }, "odom", "/r1/odom"),
           odometry(body, "odom", "/r2/odom"), joint("lidar", Pose::Identity(), "/r1/tf_static"),
           joint("lidar", mount(), "/r2/tf_static")});
  expect_right(checked(path, {.topics = {"/r2/points"}}), "");
  EXPECT_THAT(refusal_of([&] { checked(path); }), HasSubstr("choose with --topic"));
}

TEST_F(Checks, ReportOdometryThatNothingExplains) {
  const auto other = [](double time) { return level_pose({0, 3 * time, 0}, -1.1 * time); };
  EXPECT_THAT(checked(bag({clouds(), joint(), odometry(other)})).found,
              HasSubstr("unsettled: the odometry and the scans disagree"));
}

TEST_F(Checks, ReportUnitsThatDisagreeByAnUnusualFactor) {
  const auto feet = [](double time) { return tum_row(time, sensor(time), 1 / 0.3048); };
  EXPECT_THAT(checked(scans(), {.poses = table(feet)}).found, HasSubstr("their units disagree"));
}

TEST_F(Checks, TurnALidarThatHangsUpsideDownUnlessOverruled) {
  const std::string path = bag({inverted_clouds(), joint(), odometry()});
  expect_right(checked(path), "input.sensor_rotation=180,0,0");
  LogOptions overruled;
  overruled.input.sensor_rotation = {0, 0, 0};
  EXPECT_TRUE(checked(path, overruled).log->frame(0).body_from_sensor.isApprox(mount()));
  LogOptions unchecked;
  unchecked.input.is_checked = false;
  EXPECT_EQ(checked(path, unchecked).found, "");
}

TEST_F(Checks, FindAnImusAxesAndUnits) {
  struct Fault {
    Pose turn;
    double gyro_unit;
    double accelerometer_unit;
  };
  for (const Fault& fault : {Fault{upside_down(), 1, 1}, Fault{level_from_optical(), 1, 9.81},
                             Fault{Pose::Identity(), radians(1), 9.81}}) {
    const auto misread = [&](double time) {
      const ImuSample sample = reading(time);
      return ImuSample{time, fault.turn * sample.turn_rate / fault.gyro_unit,
                       fault.turn * sample.acceleration / fault.accelerometer_unit};
    };
    const auto [log, found] = checked(bag({clouds(), joint(), imu(misread)}));
    EXPECT_THAT(found, HasSubstr("repaired: the IMU"));
    const ImuSample sample = log->frame(8).imu.at(50);
    const ImuSample truth = reading(sample.time - seconds_of(kStart));
    EXPECT_LT((sample.turn_rate - truth.turn_rate).norm(), 1e-3);
    EXPECT_LT((sample.acceleration - truth.acceleration).norm(), 0.01);
  }
}

TEST_F(Checks, DropThePersonWhoWalksBehindTheSensor) {
  const Box person(Vector3(-1.2, -0.3, -0.6), Vector3(-0.9, 0.3, 0.9));
  const auto points = [&](double time) {
    Points hits = scan(time);
    for (Point& hit : hits) {
      const Point on_front = hit * (-0.9F / hit.x());
      if (hit.x() < -0.9 && grown(person, 1e-3).contains(on_front.cast<double>())) hit = on_front;
    }
    return hits;
  };
  const CheckedLog result = checked(bag({clouds(points), joint(), odometry()}));
  expect_right(result, "input.body_boxes=");
  EXPECT_EQ(share_on_surfaces(*result.log), 1);
}

TEST_F(Checks, FindHowAPoseTableIsWritten) {
  const std::string path = scans();
  const auto w_first = [](double time) {
    std::vector<double> row = tum_row(time, sensor(time));
    std::rotate(row.begin() + 4, row.begin() + 7, row.end());
    return row;
  };
  expect_right(checked(path, {.poses = table(w_first)}), "input.w_first=true");
  const auto millimetres = [](double time) { return tum_row(time, sensor(time), 1000); };
  expect_right(checked(path, {.poses = table(millimetres)}), "input.odometry_unit=0.001");
  const auto inverted = [](double time) { return tum_row(time, sensor(time).inverse()); };
  expect_right(checked(path, {.poses = table(inverted)}), "input.inverted_poses=true");
}

TEST_F(Checks, FindScansInMillimetres) {
  const std::string path = folder([&](double time) {
    Points points = scan(time);
    for (Point& point : points) point *= 1000;
    return points;
  });
  expect_right(checked(path, {.poses = sensor_table()}), "input.scan_unit=0.001");
}

TEST_F(Checks, JoinKittisLidarToTheCameraThatItsPosesAreOf) {
  const Pose lidar_from_camera = Eigen::Translation3d(0.3, 0, -0.1) * level_from_optical();
  const std::string path = scans();
  scratch.write("scans/calib.txt",
                "P0: 1 0 0 0 0 1 0 0 0 0 1 0\nTr: 0 -1 0 0 0 0 -1 -0.1 1 0 0 -0.3\n");
  const auto row = [&](double time) { return tum_row(time, sensor(time) * lidar_from_camera); };
  expect_right(checked(path, {.poses = table(row)}), "input.kitti_calibration=true");
}

TEST_F(Checks, TakeADepthImageInACamerasBodyFrameToLookForward) {
  const Camera camera{40, 40, 39.5, 29.5};
  const Points rays = camera.rays(80, 60);
  const Messages images =
      topic("/depth/image", "sensor_msgs/Image", kPeriod, [&](double time, Nanoseconds stamp) {
        std::vector<uint16_t> millimetres;
        for (const float depth : depths(time, rays))
          millimetres.push_back(std::lround(1e3 * depth));
        return depth_message({stamp, "camera_link"}, 80, millimetres);
      });
  const Messages info{{"/depth/camera_info", "sensor_msgs/CameraInfo", kStart,
                       camera_message({kStart, "camera_link"}, 80, camera)}};
  expect_right(checked(bag({images, info, joint("camera_link"), odometry()})), "optical axes");
}

TEST_F(Checks, OfALiveFeedMendTheImuAndAskForARestartForTheMount) {
  const auto in_g = [](double time) {
    return ImuSample{time, reading(time).turn_rate, reading(time).acceleration / 9.80665};
  };
  LogOptions unchecked;
  unchecked.input.is_checked = false;
  const auto log = checked(bag({inverted_clouds(), joint(), odometry(), imu(in_g)}), unchecked).log;
  forget_diagnostics();
  LiveChecks live({}, false);
  Frame frame;
  for (size_t i = 0; i < 30; ++i)
    frame = live.take(log->read(std::min(i + 1, kScans - 1), live.input()), log->hints);
  EXPECT_NEAR(frame.imu.back().acceleration.norm(), 9.8, 0.2);
  EXPECT_THAT(json_of(diagnostics()),
              HasSubstr("Start again with --set input.sensor_rotation=180,0,0"));
}

TEST_F(Checks, AreReportedByInfoAndInTheRunsFolder) {
  const std::string path = bag({inverted_clouds(), joint(), odometry()});
  const CommandResult info = cenote_command({"info", path, "--json"});
  EXPECT_THAT(info.errors, testing::ContainsRegex("warning: [^\n]*upside down"));
  EXPECT_THAT(info.out, HasSubstr("upside down"));
  const std::string out = scratch.path("run");
  ASSERT_EQ(cenote_command({"replay", path, "--out", out, "--last=2", "--particles=1"}).status, 0);
  for (const char* name : {"/summary.json", "/report.html"})
    EXPECT_THAT(read_bytes(out + name), HasSubstr("upside down"));
}

}  // namespace
}  // namespace cenote
