#pragma once

#include <map>
#include "cenote/core/frame.hpp"
#include "cenote/drivers/bags/mcap_writer.hpp"
#include "cenote/drivers/files/reading_table.hpp"

namespace cenote {

/// Records frames as a robot running ROS 2 would: /points, /odom, /tf and /tf_static, and any
/// /imu, /ranges and /sightings.
class Recorder {
 public:
  explicit Recorder(const FilePath& path);

  /// The sensor stays where the first frame has it. A cloud has no place for beams with no return.
  void add(const Frame& frame);
  void close() { writer_.close(); }

 private:
  McapWriter writer_;
  uint16_t points_;
  uint16_t odometry_;
  uint16_t tf_;
  uint16_t tf_static_;
  std::optional<uint16_t> imu_;
  std::map<ReadingKind, uint16_t> readings_;
  bool has_begun_ = false;
};

}  // namespace cenote
