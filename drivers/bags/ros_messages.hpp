#pragma once

#include "cenote/core/error.hpp"
#include "cenote/drivers/bags/message_reader.hpp"
#include "cenote/drivers/files/beams.hpp"

namespace cenote {

// Each of these throws `InputError` with a cause but no place.

enum class MessageKind {
  cloud,
  laser,
  image,
  range,
  camera,
  odometry,
  pose,
  imu,
  transforms,
  fix,
  other
};
MessageKind kind_of(const Topic& topic);

struct TimedScan {
  Header header;
  Scan scan;
  std::vector<float> delays = {};    ///< s after the stamp, for each hit; empty if they are all one
  Vector3 origin = Vector3::Zero();  ///< see `RawFrame`
};

/// From the times of points, in any unit and on any clock.
std::vector<float> delays_from(const std::vector<double>& times, bool is_in_nanoseconds,
                               Nanoseconds stamp);

TimedScan decode_cloud(const Message& message);
TimedScan decode_livox(const Message& message);
TimedScan decode_multi_echo_laser(const Message& message);
TimedScan decode_laser(const Message& message);
TimedScan decode_range(const Message& message);

constexpr double kLostVariance = 100;  ///< (m/s)²

struct Transform {
  Header header;  ///< its frame is the parent
  std::string child;
  Pose parent_from_child = Pose::Identity();
  bool velocity_is_lost = false;  ///< odometry whose forward speed has a negative or huge variance
};
/// These decoders leave out poses that are not finite, as tf does, or that are all zeros.
std::vector<Transform> decode_transforms(const Message& message);
std::vector<Transform> decode_odometry(const Message& message);
/// A PoseStamped, or the start of a PoseWithCovarianceStamped. It names no child.
std::vector<Transform> decode_pose(const Message& message);
/// From a topic of transforms, odometry or poses.
std::vector<Transform> transforms_at(TopicReader& reader, size_t index);

Header first_header(TopicReader& reader);
/// Nothing for an empty list of transforms.
std::optional<Nanoseconds> stamp_of(TopicReader& reader, size_t index);

struct ImuReading {
  Header header;
  Vector3 turn_rate;     ///< rad/s
  Vector3 acceleration;  ///< m/s², gravity's push included
};
ImuReading decode_imu(const Message& message);

/// Decodes one message of a topic, and gives any error its place.
template <typename Decode>
auto decoded(TopicReader& reader, size_t index, Decode&& decode) {
  const Message message = reader.at(index);
  try {
    return decode(message);
  } catch (const InputError& error) {
    throw InputError(reader.place_of(index), error.what());
  }
}

}  // namespace cenote
