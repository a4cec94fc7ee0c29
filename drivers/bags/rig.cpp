#include "cenote/drivers/bags/rig.hpp"
#include "cenote/drivers/bags/topic_namespaces.hpp"

#include <fmt/format.h>

#include <set>

namespace cenote {
namespace {

Header first_header(TopicReader& reader) {
  return decoded(reader, 0, [](const Message& message) { return MessageReader(message).header(); });
}

bool is_named(const Topic& topic, const std::string& name) {
  return topic.name == name || topic.name.substr(1) == name;
}

std::vector<size_t> topics_of_kind(const MessageStore& bag, MessageKind kind) {
  std::vector<size_t> found;
  for (size_t topic = 0; topic < bag.topics().size(); ++topic) {
    if (kind_of(bag.topics()[topic]) == kind) found.push_back(topic);
  }
  return found;
}

std::string listed(const MessageStore& bag, const std::vector<size_t>& topics) {
  std::string text;
  for (const size_t index : topics) {
    const Topic& topic = bag.topics()[index];
    text += fmt::format("\n  {} ({}, {} messages)", topic.name, topic.type, topic.count);
  }
  return text;
}

std::string all_listed(const MessageStore& bag) {
  std::vector<size_t> all(bag.topics().size());
  for (size_t i = 0; i < all.size(); ++i) all[i] = i;
  return listed(bag, all);
}

// The one that stands beside the image, or else one of the same frame.
std::optional<CameraInfo> camera_for(MessageStore& bag, const Sensor& image) {
  const auto folder_of = [](const Topic& topic) {
    return topic.name.substr(0, topic.name.rfind('/'));
  };
  std::optional<CameraInfo> found;
  for (const size_t topic : topics_of_kind(bag, MessageKind::camera)) {
    TopicReader reader(bag, topic);
    if (folder_of(reader.topic()) == folder_of(image.reader.topic()))
      return decoded(reader, 0, decode_camera);
    if (!found && first_header(reader).frame == image.frame)
      found = decoded(reader, 0, decode_camera);
  }
  return found;
}

Sensor sensor_of(MessageStore& bag, size_t topic) {
  Sensor sensor{{bag, topic}, kind_of(bag.topics()[topic]), {}};
  sensor.frame = first_header(sensor.reader).frame;
  if (sensor.kind == MessageKind::image && decoded(sensor.reader, 0, is_depth_image))
    sensor.camera = camera_for(bag, sensor);
  return sensor;
}

std::vector<Sensor> named_sensors(MessageStore& bag, const std::vector<std::string>& names) {
  std::vector<Sensor> sensors;
  for (const std::string& name : std::set(names.begin(), names.end())) {
    const auto found =
        std::ranges::find_if(bag.topics(), [&](const Topic& each) { return is_named(each, name); });
    if (found == bag.topics().end())
      throw InputError(bag.path(), fmt::format("has no messages on {}. Its topics are:{}", name,
                                               all_listed(bag)));
    if (kind_of(*found) > MessageKind::range)
      throw InputError(
          bag.path(),
          fmt::format("{} is {}, not a PointCloud2, LaserScan, Image or Range", name, found->type));
    const Sensor& sensor = sensors.emplace_back(sensor_of(bag, found - bag.topics().begin()));
    if (sensor.kind == MessageKind::image && !sensor.camera)
      throw InputError(bag.path(), name + " is not a depth image with a CameraInfo topic");
  }
  return sensors;
}

// A poorer kind of scan in the same bag is most often derived from a richer one.
std::vector<Sensor> richest_sensors(MessageStore& bag) {
  std::vector<Sensor> sensors;
  for (const MessageKind kind :
       {MessageKind::cloud, MessageKind::laser, MessageKind::image, MessageKind::range}) {
    for (const size_t topic : topics_of_kind(bag, kind)) {
      Sensor sensor = sensor_of(bag, topic);
      if (kind != MessageKind::image || sensor.camera) sensors.push_back(std::move(sensor));
    }
    if (!sensors.empty()) return sensors;
  }
  throw InputError(
      bag.path(),
      "has no PointCloud2, LaserScan, Range, or depth Image with CameraInfo. Its topics are:" +
          all_listed(bag));
}

bool mentions(const std::string& name, std::initializer_list<const char*> words) {
  return std::ranges::any_of(
      words, [&](const char* word) { return lower_case(name).find(word) != std::string::npos; });
}

}  // namespace

TimedScan Sensor::scan(size_t index) {
  if (kind == MessageKind::image)
    return decoded(reader, index,
                   [&](const Message& message) { return decode_depth(message, camera.value()); });
  return decoded(reader, index,
                 kind == MessageKind::cloud   ? decode_cloud
                 : kind == MessageKind::laser ? decode_laser
                                              : decode_range);
}

Rig::Rig(MessageStore& bag, const LogOptions& options)
    : sensors(options.topics.empty() ? richest_sensors(bag) : named_sensors(bag, options.topics)),
      frames(bag, tf_topics_for(bag, sensors.front().reader.topic().name),
             sensors.front().reader.at(0).log_time),
      body(sensors.front().frame) {
  std::set<std::string> mounts;
  std::vector<std::string> names;
  bool are_joined = true;
  for (const Sensor& sensor : sensors) {
    // Clouds in the body's or the world's frame have been through some other node.
    if (!mentions(sensor.frame, {"odom", "map", "world"}) && !sensor.frame.ends_with("base_link"))
      mounts.insert(sensor.frame);
    names.push_back(sensor.reader.topic().name);
    are_joined = are_joined && frames.joins(sensor.frame, body) &&
                 namespace_for(bag, names.back()) == namespace_for(bag, names.front());
  }
  if (sensors.size() > 1 && options.topics.empty() &&
      (!are_joined || mounts.size() < sensors.size()))
    throw InputError(bag.path(), fmt::format("has several topics of scans; choose with --topic: {}",
                                             fmt::join(names, ", ")));
  if (!are_joined)
    throw InputError(bag.path(),
                     fmt::format("tf does not join the frames of {}", fmt::join(names, " and ")));
  notes.push_back(fmt::format("scans from {}", fmt::join(names, " and ")));

  for (const std::string& frame : frames.lineage(body)) {
    if (frame.ends_with("base_link")) body = frame;
  }
  choose_odometry(bag, options.odometry_topic);
  odometry_child = body;
  if (!options.body.empty() && frames.joins(options.body, body)) body = options.body;
  tf_topic = namespace_for(bag, names.front()) + "tf";
  for (const size_t topic : tf_topics_for(bag, names.front())) {
    if (bag.topics()[topic].name.ends_with("/tf")) tf_topic = bag.topics()[topic].name;
  }
  if (!frames.joins(body, sensors.front().frame)) {
    warnings.push_back(
        fmt::format("tf does not join {} to {}, so they are taken to be at one place",
                    in_quotes(sensors.front().frame), in_quotes(body)));
  }
  choose_gyro(bag, options.imu_topic);
  notes.push_back("poses are of the frame " + in_quotes(body));
}

std::vector<size_t> Rig::own_topics(const MessageStore& bag, MessageKind kind) const {
  std::vector<size_t> topics = topics_of_kind(bag, kind);
  const std::string own = namespace_for(bag, sensors.front().reader.topic().name);
  const auto space_of = [&](size_t topic) { return namespace_for(bag, bag.topics()[topic].name); };
  const bool has_own = std::ranges::count(topics, own, space_of) > 0;
  if (has_own || own != "/")
    std::erase_if(topics, [&](size_t topic) {
      return has_own ? space_of(topic) != own : !own.starts_with(space_of(topic));
    });
  return topics;
}

void Rig::choose_odometry(MessageStore& bag, const std::string& wanted) {
  if (wanted == "none") return;
  if (wanted == "tf") {
    if (!take_odometry_from_tf())
      throw InputError(bag.path(), "no moving transform in tf carries the sensor");
    return;
  }
  const std::vector<size_t> all = topics_of_kind(bag, MessageKind::odometry);
  std::vector<size_t> topics = wanted.empty() ? own_topics(bag, MessageKind::odometry) : all;
  std::erase_if(topics, [&](size_t index) {
    const Topic& topic = bag.topics()[index];
    return wanted.empty() ? mentions(topic.name, {"truth", "/gt", "_gt", "mocap", "vicon"})
                          : !is_named(topic, wanted);
  });
  if (topics.empty() && !wanted.empty())
    throw InputError(bag.path(), fmt::format("has no odometry on {}. Its topics are:{}", wanted,
                                             all_listed(bag)));
  // Among several odometry topics, the one in tf is the one that the robot itself used.
  if (topics.size() != 1 && take_odometry_from_tf()) return;
  if (topics.empty()) return notes.push_back("no odometry");
  if (topics.size() > 1) {
    const auto usual =
        std::ranges::find(topics, "/odom", [&](size_t index) { return bag.topics()[index].name; });
    if (usual == topics.end())
      throw InputError(bag.path(), "has several topics of odometry; choose with --odometry-topic:" +
                                       listed(bag, all));
    topics = {*usual};
  }
  TopicReader reader(bag, topics.front());
  for (const Transform& first : decoded(reader, 0, decode_odometry)) {
    body = first.child.empty() ? body : first.child;
    odometry_frame = first.header.frame;
  }
  odometry.emplace(reader);
  notes.push_back("odometry from " + reader.topic().name);
}

// ROS 1 publishes fixed joints as moving ones, and the map's jumps are no odometry.
bool Rig::take_odometry_from_tf() {
  const std::vector<std::string> lineage = frames.lineage(sensors.front().frame);
  for (const auto& parents :
       {std::initializer_list<const char*>{"odom"}, {"world", "map", "origin"}}) {
    for (size_t i = 0; i + 1 < lineage.size(); ++i) {
      if (!frames.moves(lineage[i]) || !mentions(lineage[i + 1], parents)) continue;
      body = lineage[i];
      odometry = frames.feed_of(body);
      odometry_frame = lineage[i + 1];
      notes.push_back("odometry from tf, in " + in_quotes(lineage[i + 1]));
      return true;
    }
  }
  return false;
}

void Rig::choose_gyro(MessageStore& bag, const std::string& wanted) {
  if (wanted == "none") return;
  for (const size_t topic :
       wanted.empty() ? own_topics(bag, MessageKind::imu) : topics_of_kind(bag, MessageKind::imu)) {
    TopicReader reader(bag, topic);
    if (!wanted.empty() && !is_named(reader.topic(), wanted)) continue;
    const std::string frame = first_header(reader).frame;
    if (!frames.joins(frame, body)) {
      warnings.push_back(fmt::format("tf does not join {} to {}, so {} is not used",
                                     in_quotes(frame), in_quotes(body), reader.topic().name));
      continue;
    }
    gyro_frame = frame;
    gyro.emplace(reader);
    return notes.push_back("attitude from " + reader.topic().name);
  }
  if (!wanted.empty())
    throw InputError(bag.path(),
                     fmt::format("has no IMU on {} that tf joins to the body. Its topics are:{}",
                                 wanted, all_listed(bag)));
}

}  // namespace cenote
