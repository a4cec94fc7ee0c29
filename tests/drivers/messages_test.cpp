// The messages of particular drivers and cameras.

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/bags/depth_messages.hpp"
#include "cenote/drivers/bags/open_log.hpp"
#include "cenote/tests/support/bags.hpp"

namespace cenote {
namespace {

using testing::ElementsAre;
using testing::FloatNear;

class DriverMessages : public testing::Test {
 protected:
  static Message message_of(const std::string& bytes) { return {nullptr, bytes, Encoding::cdr}; }
  static Recorded on(const std::string& topic, const std::string& type, const std::string& data) {
    return {topic, type, kSecond, data};
  }
  Frame first_frame(const std::vector<Recorded>& messages, const LogOptions& options = {}) const {
    return open_log(write_mcap(scratch.path("a.mcap"), messages), options)->frame(0);
  }

  // Of a 64 x 48 sensor. K has a focal length of 50, and P one of 40.
  std::string camera_info(double k1, uint32_t binning = 0, uint32_t left = 0,
                          uint32_t region_width = 0) const {
    CdrWriter writer;
    writer.header(header).number(48U).number(64U).text("plumb_bob").number(5U).number(k1).zeros(4);
    for (const double entry : {50.0, 0.0, 31.5, 0.0, 50.0, 23.5, 0.0, 0.0, 1.0})
      writer.number(entry);
    writer.zeros(9);
    for (const double entry : {40.0, 0.0, 31.5, 0.0, 0.0, 40.0, 23.5}) writer.number(entry);
    writer.zeros(5).number(binning).number(binning).number(left).number(0U).number(0U);
    return writer.number(region_width).number(false).data();
  }

  const Header header{kSecond, "eye"};
  Scratch scratch;
};

TEST_F(DriverMessages, OfALivoxHaveATimeForEachPoint) {
  const std::string bytes = livox_message(header, {Point(1, 2, 3), Point::Zero(), Point(4, 5, 6)});
  EXPECT_THAT(decode_livox(message_of(bytes)).delays, ElementsAre(0, FloatNear(0.02, 1e-6)));
  EXPECT_THAT(first_frame({on("/livox", "livox_ros_driver2/msg/CustomMsg", bytes)}).scan.hits,
              ElementsAre(Point(1, 2, 3), Point(4, 5, 6)));
  EXPECT_NE(refusal_of([&] { decode_livox(message_of(bytes.substr(0, 60))); }), "no error");
}

TEST_F(DriverMessages, WithSeveralEchoesGiveTheNearest) {
  const Points hits = first_frame({on("/echoes", "sensor_msgs/MultiEchoLaserScan",
                                      multi_echo_message(header, {{3, 2}, {}, {0, 5}}))})
                          .scan.hits;
  ASSERT_EQ(hits.size(), 2U);
  EXPECT_TRUE(hits[0].isApprox(Point(2, 0, 0)));
  EXPECT_TRUE(hits[1].isApprox(Point(-5, 0, 0), 1e-5));
}

TEST_F(DriverMessages, OfPosesServeAsOdometryWhenNamed) {
  const Pose pose = level_pose({1, 2, 3}, 0.5);
  const std::vector<Recorded> messages{
      on("/points", "sensor_msgs/PointCloud2", encode_cloud(header, {Point(1, 0, 0)})),
      on("/pose", "geometry_msgs/PoseStamped",
         CdrWriter().header({kSecond, "map"}).pose(pose).data())};
  EXPECT_FALSE(first_frame(messages).odometry_from_body);
  EXPECT_TRUE(
      first_frame(messages, {.odometry_topic = "/pose"}).odometry_from_body.value().isApprox(pose));
}

TEST_F(DriverMessages, OfRawPacketsGetAdviceOnDecoding) {
  EXPECT_THAT(refusal_of([&] { first_frame({on("/packets", "velodyne_msgs/VelodyneScan", "")}); }),
              HasSubstr("velodyne_pointcloud"));
  EXPECT_THAT(refusal_of([&] { first_frame({on("/lidar_packets", "ouster_ros/PacketMsg", "")}); }),
              HasSubstr("ouster_ros's replay"));
}

TEST_F(DriverMessages, OfACameraUsePForRectifiedImagesAndKAndDForRawOnes) {
  const CameraInfo info = decode_camera(message_of(camera_info(-0.2)));
  EXPECT_NEAR(info.camera_for(64, true).ray(51.5, 23.5).x(), 0.5, 1e-6);
  const double distorted = 0.5 * (1 - 0.2 * 0.25);
  EXPECT_NEAR(info.camera_for(64, false).ray(31.5 + 50 * distorted, 23.5).x(), 0.5, 1e-4);
}

TEST_F(DriverMessages, OfACameraAllowForItsRegionAndBinning) {
  // The first pixel covers the sensor's columns 8 and 9.
  const Camera camera = decode_camera(message_of(camera_info(0, 2, 8, 40))).camera_for(20, true);
  EXPECT_NEAR(camera.ray(0, 0).x(), (8.5 - 31.5) / 40, 1e-6);
  EXPECT_NEAR(camera.ray(1, 0).x(), (10.5 - 31.5) / 40, 1e-6);
}

TEST_F(DriverMessages, OfInfraredAreNotTakenForDepth) {
  const std::string info = camera_message(header, 1, {1, 1, 0, 0});
  std::vector<Recorded> messages{
      on("/ir/image", "sensor_msgs/Image", depth_message(header, 1, {9000})),
      on("/ir/camera_info", "sensor_msgs/CameraInfo", info)};
  EXPECT_THAT(refusal_of([&] { first_frame(messages); }), HasSubstr("infrared"));
  messages.push_back(on("/depth/image", "sensor_msgs/Image", depth_message(header, 1, {2000})));
  messages.push_back(on("/depth/camera_info", "sensor_msgs/CameraInfo", info));
  EXPECT_THAT(first_frame(messages).scan.hits, ElementsAre(Point(0, 0, 2)));
}

TEST_F(DriverMessages, OfDepthClearSpaceForInfinityAndNothingFor65535) {
  const Scan scan = DepthImage{3, {3, INFINITY, -INFINITY}}.scan(Camera{1, 1, 1, 0});
  EXPECT_EQ(scan.hits.size(), 1U);
  EXPECT_THAT(scan.no_returns, ElementsAre(Point(0, 0, 3)));
  const std::string bytes = depth_message(header, 2, {65535, 1500});
  EXPECT_THAT(decode_depth(message_of(bytes), 1000).image.depths, ElementsAre(0, 1.5));
}

TEST_F(DriverMessages, OfCompressedDepthAreReadInEachForm) {
  const auto depths = [&](const std::string& format, const std::string& body) {
    const std::string bytes = compressed_depth_message(header, format, body, 1000, -100);
    return decode_compressed_depth(message_of(bytes), 1000).image.depths;
  };
  const std::string png = depth_png_of(2, {400, 0});
  EXPECT_THAT(depths("16UC1; compressedDepth png", png), ElementsAre(0.4F, 0));
  EXPECT_THAT(depths("32FC1; compressedDepth", png), ElementsAre(2, 0));
  // 2 x 1 pixels: no zeros, and then two others, which rise by 2 and by 1.
  const std::string rvl("\2\0\0\0\1\0\0\0\0\0\x42\x02", 12);
  EXPECT_THAT(depths("16UC1; compressedDepth rvl", rvl), ElementsAre(0.002F, 0.003F));
  EXPECT_THAT(refusal_of([&] { depths("16UC1; compressedDepth rvl", rvl.substr(0, 9)); }),
              HasSubstr("truncated"));
}

TEST_F(DriverMessages, OfRealSenseViewerHaveTheirOwnUnit) {
  const std::string sensor = "/device_0/sensor_0";
  const Frame frame = first_frame(
      {on(sensor + "/option/Depth Units/value", "std_msgs/Float32",
          CdrWriter().number(0.00025F).data()),
       on(sensor + "/Depth_0/info/camera_info", "sensor_msgs/CameraInfo",
          camera_message({0, ""}, 1, {1, 1, 0, 0})),
       on(sensor + "/Depth_0/image/data", "sensor_msgs/Image", depth_message(header, 1, {8000}))});
  EXPECT_NEAR(frame.scan.hits.at(0).z(), 2, 1e-5);
}

}  // namespace
}  // namespace cenote
