#pragma once

#include "cenote/drivers/bags/depth_messages.hpp"
#include "cenote/drivers/files/log.hpp"

namespace cenote {

/// What turns a topic's images into points.
struct DepthCamera {
  CameraInfo info;
  bool is_rectified;
  double units;      ///< of a 16-bit image in a metre
  size_t width = 0;  ///< of the images that `rays` are for
  Points rays = {};
};

/// A topic of scans. With no range sensor, odometry or an IMU stands in, with empty scans.
struct Sensor {
  TopicReader reader;
  MessageKind kind;
  std::string frame;  ///< that moves with it
  std::optional<DepthCamera> camera = std::nullopt;
  std::string fixed_frame = {};          ///< that its points are in, if they are in no moving one
  std::vector<std::string> lidars = {};  ///< the frames that its beams start from, if not its own

  const std::string& topic() const { return reader.topic().name; }
  bool has_scans() const { return kind <= MessageKind::range; }
  TimedScan scan(size_t index);
};

/// The topic of ranges or of sightings, as text or as typed messages.
std::optional<size_t> topic_of_readings(MessageStore& bag, ReadingKind kind,
                                        const LogOptions& options);
/// The grey or colour images with a CameraInfo that `name` picks, or else the first. Its `camera`
/// holds that.
std::optional<Sensor> camera_in(MessageStore& bag, const std::string& name,
                                const InputConfig& input);

/// Those that `options` names, or else all of the richest kind. Throws `InputError` for none.
std::vector<Sensor> sensors_in(MessageStore& bag, const LogOptions& options);

}  // namespace cenote
