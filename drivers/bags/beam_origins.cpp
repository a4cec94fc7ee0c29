#include "cenote/drivers/bags/beam_origins.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sstream>

#include "cenote/drivers/bags/topic_names.hpp"

namespace cenote {
namespace {

bool is_named_as_body(const std::string& frame) {
  return frame.ends_with("base_link") || frame.ends_with("base_footprint");
}

// The frame that moves in a fixed one, going by tf or else by the odometry. Empty if none does.
std::string carrier_in(const std::string& fixed, MessageStore& bag, const FrameTree& frames) {
  std::string carrier;
  for (const std::string& frame : frames.descendants(frames.lineage(fixed).back())) {
    const bool is_carried = frames.moves(frame) && !is_named_as_fixed(frame) &&
                            is_named_as_fixed(frames.lineage(frame)[1]);
    if (is_carried && (carrier.empty() || is_named_as_body(frame))) carrier = frame;
  }
  if (!carrier.empty()) return carrier;
  for (const size_t topic : topics_of_kind(bag, MessageKind::odometry)) {
    TopicReader reader(bag, topic);
    for (const Transform& first : transforms_at(reader, 0)) {
      if (first.header.frame == fixed) return first.child.empty() ? "base_link" : first.child;
    }
  }
  return {};
}

// One sensor often has several frames at about one place, of which the last will do.
std::vector<std::string> lidars_on(const std::string& body, FrameTree& frames, const Header& at,
                                   Nanoseconds log_time) {
  constexpr double kSamePlace = 0.15;  // m
  const std::vector<std::string> all = frames.descendants(body);
  for (const auto& words : {std::initializer_list<const char*>{
                                "lidar", "velodyne", "ouster", "os_sensor", "os1", "livox", "hesai",
                                "pandar", "vlp", "hdl", "robosense", "mid360"},
                            {"laser", "scan", "hokuyo", "sick"},
                            {"depth", "camera"}}) {
    std::vector<std::string> lidars;
    for (const std::string& frame : all) {
      if (!mentions(frame, words) || mentions(frame, {"imu", "mount"})) continue;
      std::erase_if(lidars, [&](const std::string& other) {
        return frames.between(other, frame, at.stamp, log_time).translation().norm() < kSamePlace;
      });
      lidars.push_back(frame);
    }
    if (!lidars.empty()) return lidars;
  }
  return {};
}

std::vector<std::string> named_lidars(const std::string& names, const std::string& body,
                                      const FrameTree& frames) {
  std::vector<std::string> lidars;
  std::istringstream list(names);
  for (std::string name; std::getline(list >> std::ws, name, ',');) {
    if (!frames.joins(name, body))
      throw InputError("input.sensor_frames",
                       fmt::format("tf does not join {} to {}", in_quotes(name), in_quotes(body)));
    lidars.push_back(name);
  }
  return lidars;
}

}  // namespace

bool is_named_as_fixed(const std::string& frame) {
  return mentions(frame, {"odom", "map", "world", "origin", "camera_init"});
}

std::string find_beam_origins(Sensor& sensor, MessageStore& bag, FrameTree& frames,
                              const InputConfig& input) {
  if (sensor.kind != MessageKind::cloud) return {};
  const std::string named = sensor.frame;
  const std::vector<std::string> lineage = frames.lineage(named);
  const bool is_fixed = std::ranges::all_of(lineage, [&](const std::string& each) {
    return is_named_as_fixed(each) || (each != named && !frames.moves(each));
  });
  if (const std::string carrier = is_fixed ? carrier_in(named, bag, frames) : "";
      !carrier.empty()) {
    sensor.fixed_frame = named;
    sensor.frame = carrier;
  }
  if (!input.sensor_frames.empty()) {
    sensor.lidars = named_lidars(input.sensor_frames, sensor.frame, frames);
  } else if (is_named_as_body(named) || !sensor.fixed_frame.empty()) {
    sensor.lidars =
        lidars_on(sensor.frame, frames, first_header(sensor.reader), sensor.reader.at(0).log_time);
  }
  if (sensor.lidars.empty() && sensor.fixed_frame.empty()) return {};
  return fmt::format(
      "the clouds are in the frame {}, and their beams start from {} (input.sensor_frames)",
      in_quotes(named),
      sensor.lidars.empty() ? sensor.frame : fmt::format("{}", fmt::join(sensor.lidars, " and ")));
}

}  // namespace cenote
