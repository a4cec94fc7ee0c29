// Bags of a lidar and an IMU, from the command line.

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/bags/open_log.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/tests/support/carried_lidar.hpp"
#include "cenote/tests/support/room_tour.hpp"

namespace cenote {
namespace {

class InertialBag : public testing::Test {
 protected:
  static constexpr size_t kScans = 45;
  using TimeField = std::function<std::optional<CloudField>(const Frame&)>;

  static Nanoseconds stamp_at(double time) { return RoomTour::kStart + std::llround(1e9 * time); }
  static CloudField field(const char* name, uint8_t type, const Frame& frame, double units,
                          double origin = 0) {
    CloudField times{name, type, {}};
    for (const float delay : frame.sweep.delays) times.values.push_back(units * (origin + delay));
    return times;
  }

  std::string bag(const TimeField& times, const std::string& imu_frame = "lidar",
                  size_t scans = kScans) const {
    std::vector<Recorded> messages;
    for (size_t i = 0; i < scans; ++i) {
      const Frame frame = lidar.frame(i);
      for (const ImuSample& sample : std::span(frame.imu).subspan(2, 20))
        messages.push_back({"/imu", "sensor_msgs/Imu", stamp_at(sample.time),
                            encode_imu({stamp_at(sample.time), imu_frame}, sample)});
      std::vector<CloudField> fields{{"x", 7, {}}, {"y", 7, {}}, {"z", 7, {}}};
      for (const Point& hit : frame.scan.hits) {
        for (int axis = 0; axis < 3; ++axis) fields[axis].values.push_back(hit[axis]);
      }
      if (const std::optional<CloudField> own = times(frame)) fields.push_back(*own);
      messages.push_back({"/points", "sensor_msgs/PointCloud2", stamp_at(frame.time + 0.1),
                          cloud_message({stamp_at(frame.time), "lidar"}, fields)});
    }
    return write_mcap(scratch.path("a.mcap"), messages);
  }
  std::string ouster_bag(const std::string& imu_frame = "lidar") const {
    return bag([](const Frame& frame) { return field("t", 6, frame, 1e9); }, imu_frame);
  }

  CommandResult replay(const std::string& path, const std::string& flag = "--seed=0") const {
    return cenote_command({"replay", path, "--out", scratch.path("run"), "--force", "--json",
                           "--resolution=0.1", flag});
  }
  double error() const {
    Trajectory path = read_poses(scratch.path("run/trajectory.tum")).poses;
    for (StampedPose& each : path) each.time -= seconds_of(RoomTour::kStart);
    return lidar.worst_error(path);
  }

  CarriedLidar lidar{RoomTour::room(), shaken_tour(2)};
  Scratch scratch;
};

TEST_F(InertialBag, HasThePointsTimesInEachDriversConvention) {
  const double epoch = seconds_of(RoomTour::kStart);
  const std::map<std::string, TimeField> drivers{
      {"Ouster", [](const Frame& frame) { return field("t", 6, frame, 1e9); }},
      {"Velodyne", [](const Frame& frame) { return field("time", 7, frame, 1); }},
      {"Livox", [&](const Frame& f) { return field("timestamp", 8, f, 1e9, epoch + f.time); }},
      {"Hesai and RoboSense",
       [&](const Frame& frame) { return field("timestamp", 8, frame, 1, epoch + frame.time); }}};
  for (const auto& [driver, times] : drivers) {
    EXPECT_THAT(open_log(bag(times, "lidar", 2))->frame(1).sweep.delays,
                testing::Pointwise(testing::FloatNear(1e-5), lidar.frame(1).sweep.delays))
        << driver;
  }
}

TEST_F(InertialBag, ReportsTheCalibrationAndCanLeaveTheImuOut) {
  lidar.time_offset = -0.02;
  const std::string path = ouster_bag();
  const CommandResult result = replay(path);
  EXPECT_THAT(result.errors, testing::Not(HasSubstr("warning")));
  EXPECT_NEAR(result.number("imu_time_offset_s"), -0.02, 0.002);
  EXPECT_LT(error(), 0.03);
  EXPECT_THAT(replay(path, "--ignore=gps,imu").out, testing::Not(HasSubstr("gyro_bias")));
  EXPECT_THAT(replay(path, "--ignore=wheels").errors, HasSubstr("\"wheels\" is not odometry, imu"));
}

TEST_F(InertialBag, WithNoTimesHasThemInferredFromAzimuth) {
  EXPECT_THAT(replay(bag([](const Frame&) { return std::nullopt; })).out,
              HasSubstr("input.sweep=from_stamp"));
  EXPECT_LT(error(), 0.04);
}

TEST_F(InertialBag, UsesAnImuThatTfDoesNotPlaceOnceTheScansShowItsAxes) {
  lidar.body_from_imu = level_pose(Vector3::Zero(), kPi / 2);
  EXPECT_THAT(replay(ouster_bag("imu_link")).out, HasSubstr("input.imu_rotation=0,0,90"));
  EXPECT_LT(error(), 0.03);
}

}  // namespace
}  // namespace cenote
