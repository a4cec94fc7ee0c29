#pragma once

#include "cenote/drivers/bags/ros_messages.hpp"

namespace cenote {

/// Builds a little-endian CDR message, field by field.
class CdrWriter {
 public:
  template <typename Number>
  CdrWriter& number(Number value) {
    constexpr size_t kHeaderBytes = 4;
    data_.append((kHeaderBytes - data_.size()) % sizeof value, '\0');
    put(data_, value);
    return *this;
  }
  CdrWriter& bytes(std::string_view bytes);
  CdrWriter& text(const std::string& text) { return bytes({text.c_str(), text.size() + 1}); }
  CdrWriter& zeros(size_t doubles);
  CdrWriter& header(const Header& header);
  CdrWriter& pose(const Pose& pose);
  CdrWriter& transform(const Transform& transform);

  const std::string& data() const { return data_; }

 private:
  std::string data_{0, 1, 0, 0};
};

std::string encode_cloud(const Header& header, const Points& points, double beam_width = 0);
/// An Odometry message with no velocity, and no covariance but that which marks a dropout.
std::string encode_odometry(const Transform& odometry);
/// An Imu message with no orientation.
std::string encode_imu(const Header& header, const ImuSample& sample);
std::string encode_transforms(const std::vector<Transform>& transforms);

/// A message's definition, for an MCAP schema. `type` is one of those four, or std_msgs/String.
std::string definition_of(const std::string& type);

}  // namespace cenote
