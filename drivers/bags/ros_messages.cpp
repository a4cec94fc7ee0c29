#include "cenote/drivers/bags/ros_messages.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/cloud_header.hpp"

namespace cenote {
namespace {

// Zero for an image that holds no depths.
size_t depth_bytes_of(const std::string& encoding) {
  return encoding == "32FC1" ? 4 : encoding == "16UC1" || encoding == "mono16" ? 2 : 0;
}

std::vector<Transform> next_transforms(MessageReader& reader, size_t count) {
  std::vector<Transform> transforms;
  for (; count > 0; --count) {
    const Header header = reader.header();
    const std::string child = reader.text();
    if (const std::optional<Pose> pose = reader.pose())
      transforms.push_back({header, child.substr(child.starts_with('/') ? 1 : 0), *pose});
  }
  return transforms;
}

}  // namespace

MessageKind kind_of(const Topic& topic) {
  const std::map<std::string_view, MessageKind> kinds{
      {"sensor_msgs/PointCloud2", MessageKind::cloud},
      {"sensor_msgs/LaserScan", MessageKind::laser},
      {"sensor_msgs/Image", MessageKind::image},
      {"sensor_msgs/Range", MessageKind::range},
      {"sensor_msgs/CameraInfo", MessageKind::camera},
      {"nav_msgs/Odometry", MessageKind::odometry},
      {"sensor_msgs/Imu", MessageKind::imu},
      {"tf2_msgs/TFMessage", MessageKind::transforms},
      {"tf/tfMessage", MessageKind::transforms}};
  const auto found = kinds.find(topic.type);
  return found == kinds.end() || topic.encoding == Encoding::other ? MessageKind::other
                                                                   : found->second;
}

TimedScan decode_laser(const Message& message) {
  MessageReader reader(message);
  const Header header = reader.header();
  std::array<float, 7> fields{};
  for (float& field : fields) field = reader.get<float>();
  const auto [first_angle, last_angle, angle_step, time_step, period, min_range, max_range] =
      fields;
  if (!std::isfinite(first_angle) || !std::isfinite(angle_step))
    throw InputError("its angles are not finite");
  LaserSweep sweep{
      {}, first_angle, angle_step, min_range, max_range > 0 ? max_range : kMaxCoordinate};
  const size_t beams = reader.length(sizeof(float));
  require_few_enough_points(static_cast<double>(beams), "its ranges");
  // Some drivers give the time of a whole sweep for that of a beam.
  const bool has_times = time_step != 0 && std::abs(time_step) * static_cast<float>(beams) < 1.5;
  std::vector<float> delays;
  for (size_t i = 0; i < beams; ++i) {
    sweep.ranges.push_back(reader.get<float>());
    if (has_times && sweep.is_hit(sweep.ranges.back()))
      delays.push_back(static_cast<float>(i) * time_step);
  }
  return {header, sweep.scan(), delays};
}

TimedScan decode_range(const Message& message) {
  MessageReader reader(message);
  TimedScan result{reader.header(), {}};
  reader.get<uint8_t>();  // Sound or light.
  const auto width = reader.get<float>();
  if (width > 0 && width < kPi) result.scan.beam_width = width;
  const auto min_range = reader.get<float>();
  const auto max_range = reader.get<float>();
  const auto range = reader.get<float>();
  if (range >= max_range) {
    result.scan.no_returns.emplace_back(max_range, 0, 0);
  } else if (range >= min_range) {
    result.scan.hits.emplace_back(range, 0, 0);
  }
  return result;
}

CameraInfo decode_camera(const Message& message) {
  MessageReader reader(message);
  const Header header = reader.header();
  reader.get<uint32_t>();
  const size_t width = reader.get<uint32_t>();
  reader.text();
  reader.skip_doubles(
      reader.length(sizeof(double)));  // Distortion, which depth images have had removed.
  std::array<double, 9> k{};
  for (double& entry : k) entry = reader.get<double>();
  if (!(k[0] > 0 && k[4] > 0)) throw InputError("the camera is not calibrated");
  return {header, width, {k[0], k[4], k[2], k[5]}};
}

bool is_depth_image(const Message& message) {
  MessageReader reader(message);
  reader.header();
  reader.get<uint32_t>();
  reader.get<uint32_t>();
  return depth_bytes_of(reader.text()) > 0;
}

TimedScan decode_depth(const Message& message, const CameraInfo& info) {
  MessageReader reader(message);
  const Header header = reader.header();
  const size_t height = reader.get<uint32_t>();
  const size_t width = reader.get<uint32_t>();
  require_few_enough_points(static_cast<double>(width * height), "its image");
  const std::string encoding = reader.text();
  const size_t depth_bytes = depth_bytes_of(encoding);
  if (depth_bytes == 0)
    throw InputError("an image encoded as " + in_quotes(encoding) + " holds no depths");
  const bool is_big_endian = reader.get<uint8_t>() != 0;
  const size_t row_bytes = reader.get<uint32_t>();
  const std::string_view data = reader.bytes();
  if (row_bytes < width * depth_bytes || height * row_bytes > data.size())
    throw InputError("its data is too short for its size");

  DepthImage image{width, std::vector<float>(width * height)};
  for (size_t i = 0; i < image.depths.size(); ++i) {
    const char* pixel = &data[i / width * row_bytes + i % width * depth_bytes];
    image.depths[i] = depth_bytes == 4
                          ? number_at<float>(pixel, is_big_endian)
                          : static_cast<float>(number_at<uint16_t>(pixel, is_big_endian)) / 1000;
  }
  const double scale =
      info.width == 0 ? 1 : static_cast<double>(width) / static_cast<double>(info.width);
  const auto [fx, fy, cx, cy] = info.camera;
  return {header,
          image.scan({scale * fx, scale * fy, scale * (cx + 0.5) - 0.5, scale * (cy + 0.5) - 0.5})};
}

std::vector<Transform> decode_transforms(const Message& message) {
  MessageReader reader(message);
  return next_transforms(reader, reader.length(1));
}

std::vector<Transform> decode_odometry(const Message& message) {
  MessageReader reader(message);
  std::vector<Transform> transforms = next_transforms(reader, 1);
  reader.skip_doubles(36 + 6);
  const auto variance = reader.get<double>();
  for (Transform& each : transforms)
    each.velocity_is_lost = variance < 0 || variance >= kLostVariance;
  return transforms;
}

ImuReading decode_imu(const Message& message) {
  MessageReader reader(message);
  ImuReading reading{reader.header(), {}, {}};
  reader.skip_doubles(4 + 9);
  reading.turn_rate = reader.vector();
  reader.skip_doubles(9);
  reading.acceleration = reader.vector();
  return reading;
}

}  // namespace cenote
