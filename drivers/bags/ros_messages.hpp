#pragma once

#include "cenote/core/error.hpp"
#include "cenote/drivers/bags/message_reader.hpp"
#include "cenote/drivers/files/beams.hpp"

namespace cenote {

// Each of these throws `InputError` with a cause but no place.

enum class MessageKind { cloud, laser, image, range, camera, odometry, imu, transforms, other };
MessageKind kind_of(const Topic& topic);

struct TimedScan {
  Header header;
  Scan scan;
  std::vector<float> delays = {};  ///< s after the stamp, for each hit; empty if they are all one
};

TimedScan decode_cloud(const Message& message);
TimedScan decode_laser(const Message& message);
TimedScan decode_range(const Message& message);

struct CameraInfo {
  Header header;
  size_t width = 0;
  Camera camera;
};
CameraInfo decode_camera(const Message& message);
bool is_depth_image(const Message& message);
/// An image of another size than the camera's is taken to be a scaled copy.
TimedScan decode_depth(const Message& message, const CameraInfo& info);

constexpr double kLostVariance = 100;  ///< (m/s)²

struct Transform {
  Header header;  ///< its frame is the parent
  std::string child;
  Pose parent_from_child = Pose::Identity();
  bool velocity_is_lost = false;  ///< odometry whose forward speed has a negative or huge variance
};
/// These two decoders leave out poses that are not finite, as tf does.
std::vector<Transform> decode_transforms(const Message& message);
std::vector<Transform> decode_odometry(const Message& message);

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
