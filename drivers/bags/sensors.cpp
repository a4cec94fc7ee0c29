#include "cenote/drivers/bags/sensors.hpp"

#include <fmt/format.h>

#include <set>

#include "cenote/drivers/bags/reading_messages.hpp"
#include "cenote/drivers/bags/topic_names.hpp"

namespace cenote {
namespace {

bool is_compressed(const Topic& topic) { return topic.type.ends_with("CompressedImage"); }

bool is_infrared(const std::string& topic) {
  return mentions(topic, {"/ir/", "/ir_", "_ir/", "infra", "nearir", "intensity", "amplitude",
                          "confidence", "reflec", "signal", "thermal", "bright"}) ||
         topic.ends_with("/ir");
}

// The one whose name shares most with the image's, if they share a folder or a frame.
std::optional<CameraInfo> camera_info_for(MessageStore& bag, const Sensor& image) {
  const std::string name = image.topic();
  const std::string folder =
      folder_of(is_compressed(image.reader.topic()) ? folder_of(name) : name);
  std::optional<TopicReader> best;
  for (const size_t topic : topics_of_kind(bag, MessageKind::camera)) {
    TopicReader reader(bag, topic);
    const std::string own = folder_of(reader.topic().name);
    // RealSense Viewer has STREAM/info/camera_info beside STREAM/image/data.
    if (own == folder || own == folder_of(folder) + "/info")
      return decoded(reader, 0, decode_camera);
    if (first_header(reader).frame == image.frame &&
        (!best ||
         shared_folders(reader.topic().name, name) > shared_folders(best->topic().name, name)))
      best = reader;
  }
  return best ? std::optional(decoded(*best, 0, decode_camera)) : std::nullopt;
}

// RealSense Viewer records the unit as one of the sensor's options.
double depth_units_for(MessageStore& bag, const std::string& image) {
  constexpr double kMillimetres = 1000;
  for (size_t topic = 0; topic < bag.topics().size(); ++topic) {
    const std::string& name = bag.topics()[topic].name;
    if (!mentions(name, {"/option/depth units/value", "/option/depth_units/value"}) ||
        !image.starts_with(name.substr(0, name.rfind("option/"))))
      continue;
    TopicReader reader(bag, topic);
    const float unit =
        decoded(reader, 0, [](const Message& each) { return MessageReader(each).get<float>(); });
    if (unit > 0) return 1 / static_cast<double>(unit);
  }
  return kMillimetres;
}

bool is_rectified(const std::string& topic, const InputConfig& input) {
  return input.is_rectified.value_or(!mentions(topic, {"raw"}) ||
                                     mentions(topic, {"_rect", "/rect"}));
}

Sensor sensor_of(MessageStore& bag, size_t topic, const LogOptions& options) {
  Sensor sensor{{bag, topic}, kind_of(bag.topics()[topic]), {}};
  sensor.frame = first_header(sensor.reader).frame;
  const auto holds_depths = [&](const Message& message) {
    return may_hold_depths(encoding_of(message, is_compressed(sensor.reader.topic())));
  };
  if (sensor.kind != MessageKind::image || !decoded(sensor.reader, 0, holds_depths)) return sensor;
  const std::optional<CameraInfo> info = camera_info_for(bag, sensor);
  if (!info) return sensor;
  sensor.camera = {
      *info, is_rectified(sensor.topic(), options.input),
      options.depth_scale > 0 ? options.depth_scale : depth_units_for(bag, sensor.topic())};
  return sensor;
}

std::string advice_on_packets(const MessageStore& bag) {
  const std::vector<std::pair<const char*, const char*>> decoders{
      {"velodyne", "velodyne_pointcloud's transform node"},
      {"ouster", "ouster_ros's replay launch file, with the sensor's metadata"},
      {"rslidar", "rslidar_sdk"},
      {"pandar", "Hesai's driver"},
      {"hesai", "Hesai's driver"},
      {"nebula", "Nebula"}};
  for (const Topic& topic : bag.topics()) {
    if (!mentions(topic.type, {"packet", "scan", "udpframe"}) || mentions(topic.name, {"imu"}))
      continue;
    const auto known = std::ranges::find_if(
        decoders, [&](const auto& each) { return mentions(topic.type, {each.first}); });
    if (known == decoders.end() && !mentions(topic.type, {"packet"})) continue;
    return fmt::format(
        "{} holds a lidar's raw packets, which only its driver can decode. Play the bag through "
        "{}, and record the PointCloud2 that it publishes, or run `cenote live` on that",
        topic.name, known == decoders.end() ? "that driver" : known->second);
  }
  return {};
}

std::vector<Sensor> named_sensors(MessageStore& bag, const LogOptions& options) {
  std::vector<Sensor> sensors;
  for (const std::string& name : std::set(options.topics.begin(), options.topics.end())) {
    const auto found =
        std::ranges::find_if(bag.topics(), [&](const Topic& each) { return is_named(each, name); });
    if (found == bag.topics().end())
      throw InputError(bag.path(), fmt::format("has no messages on {}. Its topics are:{}", name,
                                               all_listed(bag)));
    if (kind_of(*found) > MessageKind::range) {
      const std::string advice = advice_on_packets(bag);
      throw InputError(bag.path(),
                       fmt::format("{} is {}, not a PointCloud2, LaserScan, Image or Range{}{}",
                                   name, found->type, advice.empty() ? "" : ". ", advice));
    }
    const Sensor& sensor =
        sensors.emplace_back(sensor_of(bag, found - bag.topics().begin(), options));
    if (sensor.kind == MessageKind::image && !sensor.camera)
      throw InputError(bag.path(), name + " is not a depth image with a CameraInfo topic");
  }
  return sensors;
}

template <typename IsPreferred>
void prefer(std::vector<Sensor>& sensors, IsPreferred&& is_preferred) {
  if (std::ranges::any_of(sensors, is_preferred)) std::erase_if(sensors, std::not_fn(is_preferred));
}

// Brightness comes in the same encodings as depth, and one stream may come in several forms.
void keep_depth_images(std::vector<Sensor>& images) {
  std::erase_if(images,
                [](const Sensor& each) { return !each.camera || is_infrared(each.topic()); });
  prefer(images, [](Sensor each) {
    return mentions(each.topic(), {"depth"}) ||
           encoding_of(each.reader.at(0), is_compressed(each.reader.topic())) != "mono16";
  });
  std::set<std::string> names;
  for (const Sensor& each : images) names.insert(each.topic());
  std::erase_if(images,
                [&](const Sensor& each) { return names.contains(folder_of(each.topic())); });
}

// The topic that gives a robot with no range sensor its frames.
std::vector<Sensor> motion_sensor(MessageStore& bag, const LogOptions& options) {
  for (const auto& [kind, name] : {std::pair(MessageKind::odometry, options.odometry_topic),
                                   {MessageKind::imu, options.imu_topic},
                                   {MessageKind::fix, options.fixes}}) {
    for (const size_t topic : topics_of_kind(bag, kind)) {
      const Topic& each = bag.topics()[topic];
      if (name.empty() ? is_named_as_truth(each.name) : !is_named(each, name)) continue;
      Sensor sensor{{bag, topic}, kind, {}};
      const auto poses = kind == MessageKind::odometry ? transforms_at(sensor.reader, 0)
                                                       : std::vector<Transform>();
      sensor.frame = poses.empty() ? first_header(sensor.reader).frame : poses.front().child;
      return {sensor};
    }
  }
  throw InputError(
      bag.path(),
      "has no scans, and no Odometry, Imu or NavSatFix to go with its readings. Its topics are:" +
          all_listed(bag));
}

bool has_readings(MessageStore& bag, const LogOptions& options) {
  return topic_of_readings(bag, ReadingKind::range, options) ||
         topic_of_readings(bag, ReadingKind::sighting, options) ||
         !topics_of_kind(bag, MessageKind::fix).empty() ||
         (!topics_of_kind(bag, MessageKind::imu).empty() && camera_in(bag, {}, options.input));
}

// A poorer kind of scan in the same bag is most often derived from a richer one.
std::vector<Sensor> richest_sensors(MessageStore& bag, const LogOptions& options) {
  for (const MessageKind kind :
       {MessageKind::cloud, MessageKind::laser, MessageKind::image, MessageKind::range}) {
    std::vector<Sensor> sensors;
    for (const size_t topic : topics_of_kind(bag, kind)) {
      if (topic != topic_of_readings(bag, ReadingKind::range, options))
        sensors.push_back(sensor_of(bag, topic, options));
    }
    if (kind == MessageKind::image) keep_depth_images(sensors);
    // A driver that has a message of its own often sends the same scans in the standard one too.
    if (kind < MessageKind::image)
      prefer(sensors, [](const Sensor& each) {
        return each.reader.topic().type.ends_with("/PointCloud2") ||
               each.reader.topic().type.ends_with("/LaserScan");
      });
    if (!sensors.empty()) return sensors;
  }
  if (const std::string advice = advice_on_packets(bag); !advice.empty())
    throw InputError(bag.path(), advice);
  if (!options.awaits_scans && has_readings(bag, options)) return motion_sensor(bag, options);
  throw InputError(
      bag.path(),
      "has no PointCloud2, LaserScan, Range, or depth Image with CameraInfo. An image "
      "that is named as infrared is taken for depth only with --topic. Its topics are:" +
          all_listed(bag));
}

TimedScan scan_of(const DepthMessage& depths, DepthCamera& camera) {
  const DepthImage& image = depths.image;
  if (std::exchange(camera.width, image.width) != image.width ||
      camera.rays.size() != image.depths.size())
    camera.rays =
        camera.info.camera_for(image.width, camera.is_rectified).rays(image.width, image.height());
  return {depths.header, image.scan(camera.rays)};
}

}  // namespace

TimedScan Sensor::scan(size_t index) {
  const std::string& type = reader.topic().type;
  return decoded(reader, index, [&](const Message& message) {
    if (!has_scans()) return TimedScan{{MessageReader(message).header().stamp, frame}, {}};
    if (kind == MessageKind::range) return decode_range(message);
    if (kind == MessageKind::laser)
      return type.ends_with("/LaserScan") ? decode_laser(message)
                                          : decode_multi_echo_laser(message);
    if (kind == MessageKind::cloud)
      return type.ends_with("/PointCloud2") ? decode_cloud(message) : decode_livox(message);
    const auto decode = is_compressed(reader.topic()) ? decode_compressed_depth : decode_depth;
    return scan_of(decode(message, camera.value().units), *camera);
  });
}

std::optional<size_t> topic_of_readings(MessageStore& bag, ReadingKind kind,
                                        const LogOptions& options) {
  const auto found = std::ranges::find(bag.topics(), options.topic_of(kind), &Topic::name);
  if (found == bag.topics().end()) return std::nullopt;
  const size_t topic = found - bag.topics().begin();
  TopicReader reader(bag, topic);
  // A sonar's topic may happen to have the usual name.
  const bool is_typed = kind == ReadingKind::sighting
                            ? kind_of(*found) == MessageKind::transforms
                            : kind_of(*found) == MessageKind::range &&
                                  (!options.ranges.empty() || decoded(reader, 0, is_from_radio));
  return is_typed || found->type.ends_with("/String") ? std::optional(topic) : std::nullopt;
}

std::optional<Sensor> camera_in(MessageStore& bag, const std::string& name,
                                const InputConfig& input) {
  for (const size_t topic : topics_of_kind(bag, MessageKind::image)) {
    Sensor sensor{{bag, topic}, MessageKind::image, {}};
    if (is_compressed(sensor.reader.topic()) ||
        (!name.empty() && !is_named(sensor.reader.topic(), name)) ||
        !decoded(sensor.reader, 0,
                 [](const Message& each) { return holds_brightness(encoding_of(each, false)); }))
      continue;
    sensor.frame = first_header(sensor.reader).frame;
    const std::optional<CameraInfo> info = camera_info_for(bag, sensor);
    if (!info) continue;
    sensor.camera = {*info, is_rectified(sensor.topic(), input), 0};
    return sensor;
  }
  return std::nullopt;
}

std::vector<Sensor> sensors_in(MessageStore& bag, const LogOptions& options) {
  if (options.has_no_scans) return motion_sensor(bag, options);
  return options.topics.empty() ? richest_sensors(bag, options) : named_sensors(bag, options);
}

}  // namespace cenote
