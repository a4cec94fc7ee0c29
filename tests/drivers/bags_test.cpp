#include "cenote/tests/support/bags.hpp"

#include "cenote/drivers/bags/open_log.hpp"
#include "cenote/drivers/bags/recorder.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

using testing::AllOf;
using testing::Contains;

constexpr Nanoseconds kStart = 1'700'000'000 * kSecond;

Recorded laser_at(Nanoseconds time, const std::vector<float>& ranges,
                  Encoding encoding = Encoding::cdr, const std::string& name = "scan") {
  return {"/" + name, "sensor_msgs/LaserScan", time, laser_message({time, name}, ranges, encoding)};
}

Recorded odometry_at(Nanoseconds time, const Pose& pose, const std::string& topic = "/odom") {
  return {topic, "nav_msgs/msg/Odometry", time,
          encode_odometry({{time, "odom"}, "base_link", pose})};
}

Recorded joint_at(Nanoseconds time, const std::string& parent, const std::string& child,
                  const Pose& pose, const std::string& topic = "/tf_static") {
  return {topic, "tf2_msgs/msg/TFMessage", time,
          encode_transforms({{{time, parent}, child, pose}})};
}

// The first range of scan i is i + 1.
std::vector<Recorded> numbered_lasers(int count, Encoding encoding, size_t beams = 2) {
  std::vector<Recorded> messages;
  for (int i = 0; i < count; ++i)
    messages.push_back(
        laser_at(kStart + i * kSecond, std::vector(beams, static_cast<float>(i + 1)), encoding));
  return messages;
}

size_t numbered_scans_in(Log& log) {
  for (size_t i = log.size(); i-- > 0;) {
    EXPECT_EQ(log.frame(i).scan.hits.at(0).x(), i + 1);
    EXPECT_EQ(log.frame(i).time, kStart / kSecond + i);
  }
  return log.size();
}

class Bags : public testing::Test {
 protected:
  std::unique_ptr<Log> log_of(const std::vector<Recorded>& messages,
                              const LogOptions& options = {}) const {
    return open_log(write_mcap(scratch.path("a.mcap"), messages), options);
  }

  Scratch scratch;
};

TEST_F(Bags, GiveTheSameScansFromEveryContainer) {
  const std::vector<Recorded> ros1 = numbered_lasers(8, Encoding::ros1);
  const std::vector<Recorded> ros2 = numbered_lasers(8, Encoding::cdr);
  std::vector<Recorded> each_packed = ros2;
  for (Recorded& message : each_packed) message.data = packed(message.data, Codec::zstd);
  scratch.write("split/metadata.yaml", "");
  write_sqlite(scratch.path("split/part_2.db3"), {ros2.begin(), ros2.begin() + 5});
  write_sqlite(scratch.path("split/part_10.db3"), {ros2.begin() + 5, ros2.end()});
  for (const std::string& path :
       {scratch.write("plain.BAG", ros1_bag_of(ros1, Codec::none)),
        scratch.write("bz2.bag", ros1_bag_of(ros1, Codec::bzip2)),
        scratch.write("no name", ros1_bag_of(ros1, Codec::lz4, false)),
        write_mcap(scratch.path("a.mcap"), ros2),
        write_sqlite(scratch.path("a?%.db3"), each_packed),
        scratch.write("a.db3.zstd", packed(read_bytes(scratch.path("a?%.db3")), Codec::zstd)),
        scratch.path("split")}) {
    EXPECT_EQ(numbered_scans_in(*open_log(path)), 8U) << path;
  }
}

TEST_F(Bags, CutShortGiveAllThatCameBefore) {
  const std::string whole = ros1_bag_of(numbered_lasers(8, Encoding::ros1), Codec::none, false);
  const size_t message_bytes = laser_at(0, {1, 1}, Encoding::ros1).data.size();
  const std::vector<Recorded> messages = numbered_lasers(8, Encoding::ros1);
  for (size_t kept = 1; kept <= messages.size(); ++kept) {
    const size_t end = whole.find(messages[kept - 1].data) + message_bytes;
    for (const size_t extra : {0, 5, 30}) {
      const auto log = open_log(scratch.write("cut.bag", whole.substr(0, end + extra)));
      EXPECT_EQ(numbered_scans_in(*log), kept);
      EXPECT_THAT(log->warnings, Contains(HasSubstr("cut short")));
    }
  }
  const std::vector<Recorded> large = numbered_lasers(20, Encoding::cdr, 20'000);
  for (const std::string& path :
       {write_mcap(scratch.path("a.mcap"), large), write_sqlite(scratch.path("a.db3"), large)}) {
    const std::string bytes = read_bytes(path);
    const auto log = open_log(scratch.write("cut", bytes.substr(0, bytes.size() * 2 / 3)));
    EXPECT_GE(log->size(), 10U) << path;
    EXPECT_EQ(log->frame(log->size() - 1).scan.hits.size(), 20'000U);
    EXPECT_THAT(log->warnings, Contains(HasSubstr("cut short")));
  }
}

TEST_F(Bags, RefuseWhatIsPastTheLimitsOrCorrupt) {
  std::string bag = ros1_bag_of(numbered_lasers(8, Encoding::ros1), Codec::lz4);
  std::string lying = bag;
  lying[lying.find("size=") + 8] = 0x7f;
  EXPECT_THAT(refusal_of([&] { open_log(scratch.write("a.bag", lying)); }),
              HasSubstr("limit of 1 GiB"));
  bag[bag.rfind("\x04\x22\x4d\x18")] = 0;
  EXPECT_THAT(refusal_of([&] { open_log(scratch.write("a.bag", bag))->frame(7); }),
              HasSubstr("is corrupt"));
  const std::string huge = CdrWriter().header({kStart, "a"}).number(10'000U).number(10'000U).data();
  EXPECT_THAT(refusal_of([&] {
                log_of({{"/points", "sensor_msgs/PointCloud2", kStart, huge}})->frame(0);
              }),
              AllOf(HasSubstr("/points, message 0"), HasSubstr("limit of 50 million")));
}

TEST_F(Bags, KeepTheFramesOfEachRobotApart) {
  std::vector<Recorded> messages;
  for (const auto& [robot, x] : {std::pair<std::string, double>("/one", 1), {"/two", 2}}) {
    messages.push_back(
        {robot + "/scan", "sensor_msgs/LaserScan", kStart, laser_message({kStart, "laser"}, {1})});
    messages.push_back(
        joint_at(kStart, "odom", "base_link", level_pose({10 * x, 0, 0}, 0), robot + "/tf"));
    messages.push_back(
        joint_at(kStart, "base_link", "laser", level_pose({x, 0, 0}, 0), robot + "/tf_static"));
  }
  const std::string path = write_mcap(scratch.path("a.mcap"), messages);
  EXPECT_THAT(refusal_of([&] { open_log(path); }), HasSubstr("choose with --topic"));
  for (const auto& [topic, x] : {std::pair("/one/scan", 1), {"/two/scan", 2}}) {
    const Frame frame = open_log(path, {.topics = {topic}})->frame(0);
    EXPECT_EQ(frame.body_from_sensor.translation().x(), x);
    EXPECT_EQ(frame.odometry_from_body.value().translation().x(), 10 * x);
  }
}

TEST_F(Bags, InterpolateOdometryAndPlaceSensorsThroughTf) {
  const auto log = log_of(
      {laser_at(kStart + kSecond / 4, {1}, Encoding::cdr, "front"),
       laser_at(kStart + 3 * kSecond / 4, {1}, Encoding::cdr, "front"),
       laser_at(kStart + kSecond / 2, {2}, Encoding::cdr, "rear"),
       joint_at(kStart, "odom", "base_link", level_pose({6e5, 0, 0}, 0), "/tf"),
       joint_at(kStart + kSecond, "odom", "base_link", level_pose({6e5 + 1, 0, 0}, 0.4), "/tf"),
       joint_at(kStart + 1, "odom", "base_link", level_pose({NAN, 0, 0}, 0), "/tf"),
       joint_at(kStart, "base_link", "front", level_pose({0.3, 0, 0}, 0)),
       joint_at(kStart, "/front", "rear", level_pose({-0.7, 0, 0}, kPi))});
  ASSERT_EQ(log->size(), 3U);
  for (const size_t i : {2, 0, 1}) {
    const Frame frame = log->frame(i);
    const double share = 0.25 * static_cast<double>(i + 1);
    EXPECT_LT(
        difference(frame.odometry_from_body.value(), level_pose({6e5 + share, 0, 0}, 0.4 * share))
            .norm(),
        1e-6);
    EXPECT_NEAR((frame.body_from_sensor * frame.scan.hits[0].cast<double>()).x(),
                i == 1 ? -2.4 : 1.3, 1e-6);
  }
}

TEST_F(Bags, ListTheChoicesWhenTheyAreUnclear) {
  std::vector<Recorded> messages{laser_at(kStart, {1}), laser_at(kStart, {2}),
                                 odometry_at(kStart, Pose::Identity(), "/wheels"),
                                 odometry_at(kStart, level_pose({1, 0, 0}, 0), "/visual")};
  messages[1].topic = "/filtered";
  EXPECT_THAT(refusal_of([&] { log_of(messages); }), HasSubstr("--topic: /filtered, /scan"));
  EXPECT_THAT(refusal_of([&] { log_of(messages, {.topics = {"/scna"}}); }),
              HasSubstr("/scan (sensor_msgs/LaserScan, 1"));
  EXPECT_THAT(refusal_of([&] { log_of(messages, {.topics = {"scan"}}); }),
              HasSubstr("--odometry-topic"));
  const Frame frame =
      log_of(messages, {.topics = {"filtered"}, .odometry_topic = "/visual"})->frame(0);
  EXPECT_EQ(frame.scan.hits[0].x(), 2);
  EXPECT_EQ(frame.odometry_from_body.value().translation().x(), 1);
}

TEST_F(Bags, DeskewByTimesInAnyUnitAndFromAnyOrigin) {
  for (const CloudField& time : std::vector<CloudField>{{"t", 6, {0, 1e8}},
                                                        {"offset_time", 6, {0, 1e8}},
                                                        {"time", 7, {0, 0.1}},
                                                        {"time", 7, {0, 100}},
                                                        {"timestamp", 8, {1.7e9, 1.7e9 + 0.1}},
                                                        {"timestamp", 8, {1.7e18, 1.7e18 + 1e8}},
                                                        {"timestamp", 8, {500, 500.1}}}) {
    const std::string cloud = cloud_message(
        {kStart, "base_link"}, {time, {"z", 7, {1, 1}}, {"y", 8, {0, 0}}, {"x", 7, {5, 4.8}}});
    const Frame frame = log_of({{"/points", "sensor_msgs/PointCloud2", kStart, cloud},
                                odometry_at(kStart, Pose::Identity()),
                                odometry_at(kStart + kSecond, level_pose({2, 0, 0}, 0))})
                            ->frame(0);
    ASSERT_EQ(frame.scan.hits.size(), 2U);
    for (const Point& hit : frame.scan.hits)
      EXPECT_LT((hit - Point(5, 0, 1)).norm(), 1e-3) << time.name << time.values[0];
  }
}

TEST_F(Bags, DeskewALaserByAGyroAlone) {
  std::vector<Recorded> messages{{"/scan", "sensor_msgs/LaserScan", kStart,
                                  laser_message({kStart, "a"}, {1, 1}, Encoding::cdr, 0.1F)}};
  for (const Nanoseconds time : {kStart, kStart + kSecond})
    messages.push_back({"/imu", "sensor_msgs/Imu", time, imu_message({time, "a"}, {0, 0, 2})});
  const Frame frame = log_of(messages)->frame(0);
  EXPECT_FALSE(frame.odometry_from_body);
  EXPECT_NEAR(std::atan2(frame.scan.hits[1].y(), frame.scan.hits[1].x()), kPi / 2 + 0.2, 1e-4);
  EXPECT_EQ(frame.imu.at(0).turn_rate, Vector3(0, 0, 2));
  EXPECT_TRUE(log_of(messages, {.imu_topic = "none"})->frame(0).imu.empty());
}

TEST_F(Bags, ReadDepthImagesAndRanges) {
  const std::vector<Recorded> messages{
      {"/depth/image", "sensor_msgs/Image", kStart,
       depth_message({kStart, "eye"}, 2, {0, 0, 0, 2000})},
      {"/depth/camera_info", "sensor_msgs/CameraInfo", kStart,
       camera_message({kStart, "eye"}, 2, {2, 4, 0, 0})},
      {"/sonar", "sensor_msgs/Range", kStart, range_message({kStart, "ear"}, 3)},
      {"/sonar", "sensor_msgs/Range", kStart, range_message({kStart, "ear"}, INFINITY)}};
  EXPECT_EQ(log_of(messages)->frame(0).scan.hits, Points{Point(1, 0.5, 2)});
  const auto sonar = log_of(messages, {.topics = {"/sonar"}});
  EXPECT_EQ(sonar->frame(0).scan.hits, Points{Point(3, 0, 0)});
  EXPECT_EQ(sonar->frame(1).scan.no_returns, Points{Point(5, 0, 0)});
}

TEST_F(Bags, GiveBackWhatWasRecorded) {
  check_property([&](uint64_t seed) {
    Random random(seed, Stream::test);
    const Pose mount = random_pose(random, 1);
    std::vector<Frame> frames;
    Recorder recorder(scratch.path("a.mcap"));
    for (int i = 0; i < 3; ++i)
      recorder.add(frames.emplace_back(Frame{0.1 * i,
                                             random_pose(random, 100),
                                             mount,
                                             {random_points(random, random.index(9), 20), {}}}));
    recorder.close();
    const auto log = open_log(scratch.path("a.mcap"));
    RC_ASSERT(log->size() == frames.size());
    for (size_t i = 0; i < frames.size(); ++i) {
      const Frame read = log->frame(i);
      RC_ASSERT(read.time == frames[i].time && read.scan.hits == frames[i].scan.hits);
      RC_ASSERT(read.body_from_sensor.isApprox(mount) &&
                read.odometry_from_body->isApprox(*frames[i].odometry_from_body));
    }
  });
}

}  // namespace
}  // namespace cenote
