#include "cenote/drivers/bags/ros_messages.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/cloud_header.hpp"

namespace cenote {
namespace {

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

TimedScan decode_sweep(const Message& message,
                       float (*next_range)(MessageReader&, const LaserSweep&)) {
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
    sweep.ranges.push_back(next_range(reader, sweep));
    if (has_times && sweep.is_hit(sweep.ranges.back()))
      delays.push_back(static_cast<float>(i) * time_step);
  }
  return {header, sweep.scan(), delays};
}

}  // namespace

MessageKind kind_of(const Topic& topic) {
  static const std::map<std::string_view, MessageKind> kinds{
      {"sensor_msgs/PointCloud2", MessageKind::cloud},
      {"livox_ros_driver/CustomMsg", MessageKind::cloud},
      {"livox_ros_driver2/CustomMsg", MessageKind::cloud},
      {"livox_interfaces/CustomMsg", MessageKind::cloud},
      {"livox_interfaces2/CustomMsg", MessageKind::cloud},
      {"sensor_msgs/LaserScan", MessageKind::laser},
      {"sensor_msgs/MultiEchoLaserScan", MessageKind::laser},
      {"sensor_msgs/CompressedImage", MessageKind::image},
      {"sensor_msgs/Image", MessageKind::image},
      {"sensor_msgs/Range", MessageKind::range},
      {"sensor_msgs/CameraInfo", MessageKind::camera},
      {"nav_msgs/Odometry", MessageKind::odometry},
      {"geometry_msgs/PoseStamped", MessageKind::pose},
      {"geometry_msgs/PoseWithCovarianceStamped", MessageKind::pose},
      {"geometry_msgs/TransformStamped", MessageKind::pose},
      {"sensor_msgs/Imu", MessageKind::imu},
      {"sensor_msgs/NavSatFix", MessageKind::fix},
      {"tf2_msgs/TFMessage", MessageKind::transforms},
      {"tf/tfMessage", MessageKind::transforms}};
  if (topic.type.ends_with("CompressedImage") &&
      lower_case(topic.name).find("depth") == std::string::npos)
    return MessageKind::other;
  const auto found = kinds.find(topic.type);
  return found == kinds.end() || topic.encoding == Encoding::other ? MessageKind::other
                                                                   : found->second;
}

TimedScan decode_laser(const Message& message) {
  return decode_sweep(message,
                      [](MessageReader& reader, const LaserSweep&) { return reader.get<float>(); });
}

// A later echo has come through something, such as glass or leaves, that the robot cannot.
TimedScan decode_multi_echo_laser(const Message& message) {
  return decode_sweep(message, [](MessageReader& reader, const LaserSweep& sweep) {
    float nearest = NAN;
    for (size_t left = reader.length(sizeof(float)); left > 0; --left) {
      const auto echo = reader.get<float>();
      if (echo > 0 && echo >= sweep.min_range) nearest = std::fmin(nearest, echo);
    }
    return nearest;
  });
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

std::vector<Transform> decode_pose(const Message& message) {
  MessageReader reader(message);
  const Header header = reader.header();
  const std::optional<Pose> pose = reader.pose();
  return pose ? std::vector<Transform>{{header, "", *pose}} : std::vector<Transform>();
}

std::vector<Transform> transforms_at(TopicReader& reader, size_t index) {
  const MessageKind kind = kind_of(reader.topic());
  return decoded(reader, index, [&](const Message& message) {
    if (kind == MessageKind::transforms) return decode_transforms(message);
    if (kind == MessageKind::odometry) return decode_odometry(message);
    MessageReader fields(message);
    return reader.topic().type.ends_with("/TransformStamped") ? next_transforms(fields, 1)
                                                              : decode_pose(message);
  });
}

Header first_header(TopicReader& reader) {
  return decoded(reader, 0, [](const Message& message) { return MessageReader(message).header(); });
}

std::optional<Nanoseconds> stamp_of(TopicReader& reader, size_t index) {
  const bool is_list = kind_of(reader.topic()) == MessageKind::transforms;
  return decoded(reader, index, [&](const Message& message) -> std::optional<Nanoseconds> {
    MessageReader fields(message);
    if (is_list && fields.length(1) == 0) return std::nullopt;
    return fields.header().stamp;
  });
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
