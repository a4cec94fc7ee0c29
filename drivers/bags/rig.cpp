#include "cenote/drivers/bags/rig.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "cenote/drivers/bags/beam_origins.hpp"
#include "cenote/drivers/bags/clocks.hpp"
#include "cenote/drivers/bags/topic_names.hpp"
#include "cenote/drivers/bags/topic_namespaces.hpp"
#include "cenote/drivers/vision/image_processing.hpp"

namespace cenote {
namespace {

std::string topics_of(const std::vector<Sensor>& sensors, const char* separator) {
  std::vector<std::string> names;
  for (const Sensor& sensor : sensors) names.push_back(sensor.topic());
  return fmt::format("{}", fmt::join(names, separator));
}

// The top of the robot's own part of the tree, which hangs from a fixed frame or from nothing.
std::string robot_of(const std::string& frame, const FrameTree& frames) {
  const std::vector<std::string> lineage = frames.lineage(frame);
  for (size_t i = 0; i + 1 < lineage.size(); ++i) {
    if (frames.moves(lineage[i]) && is_named_as_fixed(lineage[i + 1])) return lineage[i];
  }
  return lineage.back();
}

}  // namespace

Rig::Rig(MessageStore& bag, const LogOptions& options)
    : sensors(sensors_in(bag, options)),
      frames(bag, tf_topics_for(bag, sensors.front().topic()),
             sensors.front().reader.at(0).log_time) {
  Sensor& first = sensors.front();
  notes.push_back(first.has_scans()
                      ? "scans from " + topics_of(sensors, " and ")
                      : "no scans, so there is a frame for each message on " + first.topic());
  for (Sensor& sensor : sensors) {
    if (!sensor.has_scans()) continue;
    const std::string found = find_beam_origins(sensor, bag, frames, options.input);
    if (!found.empty()) notes.push_back(found);
  }
  require_one_robot(bag, options.topics.empty());

  body = first.frame;
  for (const std::string& frame : frames.lineage(first.frame)) {
    if (frame.ends_with("base_link")) body = frame;
  }
  const std::string base = body;
  choose_odometry(bag, options.odometry_topic);
  odometry_child = body;
  // An autopilot's own frame is the body's upside down.
  if (mentions(body, {"frd"}) && base.ends_with("base_link") && frames.joins(base, body))
    body = base;
  if (!options.body.empty() && frames.joins(options.body, body)) body = options.body;
  if (odometry) odometry_clock = logged_clock_difference(odometry->reader(), first);
  tf_topic = namespace_for(bag, first.topic()) + "tf";
  for (const size_t topic : tf_topics_for(bag, first.topic())) {
    if (!bag.topics()[topic].name.ends_with("/tf")) continue;
    tf_topic = bag.topics()[topic].name;
    tf_clock = if_beyond_doubt(logged_clock_difference({bag, topic}, first));
  }
  if (!frames.joins(body, first.frame))
    warnings.push_back(
        fmt::format("tf does not join {} to {}, so they are taken to be at one place",
                    in_quotes(first.frame), in_quotes(body)));
  choose_imu(bag, options.imu_topic);
  choose_camera(bag, options);
  notes.push_back("poses are of the frame " + in_quotes(body));
}

void Rig::require_one_robot(const MessageStore& bag, bool are_chosen) const {
  const Sensor& first = sensors.front();
  std::set<std::string> mounts;
  bool are_joined = true;
  for (const Sensor& sensor : sensors) {
    // Clouds in the body's or the world's frame have been through some other node.
    if (!is_named_as_fixed(sensor.frame) && sensor.fixed_frame.empty() &&
        !sensor.frame.ends_with("base_link"))
      mounts.insert(sensor.frame);
    are_joined = are_joined && robot_of(sensor.frame, frames) == robot_of(first.frame, frames) &&
                 namespace_for(bag, sensor.topic()) == namespace_for(bag, first.topic());
  }
  if (sensors.size() > 1 && are_chosen && (!are_joined || mounts.size() < sensors.size()))
    throw InputError(bag.path(), "has several topics of scans; choose with --topic: " +
                                     topics_of(sensors, ", "));
  if (!are_joined)
    throw InputError(bag.path(), fmt::format("tf does not join the frames of {} on one robot",
                                             topics_of(sensors, " and ")));
}

std::vector<size_t> Rig::own_topics(const MessageStore& bag, MessageKind kind) const {
  std::vector<size_t> topics = topics_of_kind(bag, kind);
  const std::string& scans = sensors.front().topic();
  const std::string own = namespace_for(bag, scans);
  const auto space_of = [&](size_t topic) { return namespace_for(bag, bag.topics()[topic].name); };
  const bool has_own = std::ranges::count(topics, own, space_of) > 0;
  if (has_own || own != "/")
    std::erase_if(topics, [&](size_t topic) {
      return has_own ? space_of(topic) != own : !own.starts_with(space_of(topic));
    });
  std::erase_if(topics, [&](size_t topic) {
    return is_of_another_robot(bag, bag.topics()[topic].name, scans);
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
  const auto name_of = [&](size_t topic) -> const std::string& { return bag.topics()[topic].name; };
  if (!wanted.empty()) {
    for (const MessageKind kind : {MessageKind::odometry, MessageKind::pose}) {
      for (const size_t topic : topics_of_kind(bag, kind)) {
        if (is_named(bag.topics()[topic], wanted)) return take_odometry_from({bag, topic});
      }
    }
    throw InputError(bag.path(), fmt::format("has no odometry on {}. Its topics are:{}", wanted,
                                             all_listed(bag)));
  }
  std::vector<size_t> topics = own_topics(bag, MessageKind::odometry);
  std::erase_if(topics, [&](size_t topic) { return is_named_as_truth(name_of(topic)); });
  // Among several odometry topics, the one in tf is the one that the robot itself used.
  if (topics.size() != 1 && take_odometry_from_tf()) return;
  const std::vector<size_t> poses = own_topics(bag, MessageKind::pose);
  if (topics.empty())
    std::ranges::copy_if(poses, std::back_inserter(topics),
                         [&](size_t topic) { return is_named_as_odometry(name_of(topic)); });
  if (topics.empty())
    return notes.push_back(poses.empty() ? "no odometry"
                                         : "no odometry, though --odometry-topic could take " +
                                               name_of(poses.front()));
  const auto usual = std::ranges::find(topics, "/odom", name_of);
  if (topics.size() > 1 && usual == topics.end())
    throw InputError(bag.path(), "has several topics of odometry; choose with --odometry-topic:" +
                                     listed(bag, topics));
  take_odometry_from({bag, topics.size() > 1 ? *usual : topics.front()});
}

// Robots may share one topic, and then the child's frame tells them apart.
void Rig::take_odometry_from(TopicReader reader) {
  constexpr size_t kMessagesTried = 200;
  std::optional<Transform> chosen;
  const auto is_own = [&](const Transform& each) {
    return each.child.empty() || frames.joins(each.child, body);
  };
  const size_t first = reader.start_for(0);
  for (size_t i = first;
       i < std::min(reader.size(), first + kMessagesTried) && !(chosen && is_own(*chosen)); ++i) {
    for (const Transform& each : transforms_at(reader, i)) {
      if (!chosen || is_own(each)) chosen = each;
    }
  }
  const Transform found = chosen.value_or(Transform());
  if (!found.child.empty()) body = found.child;
  odometry_frame = found.header.frame;
  odometry.emplace(reader, found.child);
  notes.push_back("odometry from " + reader.topic().name);
}

// ROS 1 publishes fixed joints as moving ones, and the map's jumps are no odometry.
bool Rig::take_odometry_from_tf() {
  const std::vector<std::string> lineage = frames.lineage(sensors.front().frame);
  for (const auto& parents :
       {std::initializer_list<const char*>{"odom"}, {"world", "map", "origin", "camera_init"}}) {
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

void Rig::choose_imu(MessageStore& bag, const std::string& wanted) {
  if (wanted == "none") return;
  std::vector<size_t> topics =
      wanted.empty() ? own_topics(bag, MessageKind::imu) : topics_of_kind(bag, MessageKind::imu);
  // A RealSense sends each half of its IMU on a topic of its own.
  std::erase_if(topics, [&](size_t topic) {
    const Topic& each = bag.topics()[topic];
    return wanted.empty() ? mentions(each.name, {"/accel/", "/gyro/", "/accel_0/", "/gyro_0/"})
                          : !is_named(each, wanted);
  });
  if (topics.empty() && !wanted.empty())
    throw InputError(bag.path(),
                     fmt::format("has no IMU on {}. Its topics are:{}", wanted, all_listed(bag)));
  if (topics.empty()) return;
  const auto placed = std::ranges::find_if(topics, [&](size_t topic) {
    TopicReader reader(bag, topic);
    return frames.joins(first_header(reader).frame, body);
  });
  is_imu_unplaced = placed == topics.end();
  TopicReader reader(bag, is_imu_unplaced ? topics.front() : *placed);
  const std::string name = reader.topic().name;
  const Nanoseconds clock = if_beyond_doubt(logged_clock_difference(reader, sensors.front()));
  if (clock != 0)
    notes.push_back(
        fmt::format("{} and the scans are stamped by different clocks, so the times "
                    "at which they were logged join them",
                    name));
  imu_frame = is_imu_unplaced ? sensors.front().frame : first_header(reader).frame;
  imu.emplace(reader, clock);
  notes.push_back("IMU from " + name);
}

// A depth camera or a lidar can track itself, so only the user gives those a camera.
void Rig::choose_camera(MessageStore& bag, const LogOptions& options) {
  const std::string& wanted = options.camera_topic;
  const bool is_needed = imu && !odometry && sensors.front().kind >= MessageKind::range;
  if (wanted == "none" || (wanted.empty() && !is_needed)) return;
  camera = camera_in(bag, wanted, options.input);
  std::string fault;
  if (!camera) {
    if (wanted.empty()) return;
    fault = fmt::format("has no 8-bit images with a CameraInfo on {}. Its topics are:{}", wanted,
                        all_listed(bag));
  } else if (!imu || !frames.joins(camera->frame, imu_frame)) {
    fault = fmt::format("the images on {} need an IMU, and tf to join {} to its frame",
                        camera->topic(), in_quotes(camera->frame));
  } else {
    require_opencv();
    return notes.push_back("features from " + camera->topic());
  }
  if (!wanted.empty()) throw InputError(bag.path(), fault);
  camera.reset();
  warnings.push_back(fault);
}

}  // namespace cenote
