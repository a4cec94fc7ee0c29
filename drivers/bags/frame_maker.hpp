#pragma once

#include "cenote/drivers/bags/rig.hpp"

namespace cenote {

/// Makes a frame of each message of scans, with the odometry, the mounting and the IMU at its
/// stamp. Points that have times of their own are moved to where the sensor would have seen them
/// then.
class FrameMaker {
 public:
  FrameMaker(MessageStore& store, const LogOptions& options);

  Rig& rig() { return rig_; }
  const Rig& rig() const { return rig_; }
  bool is_optical() const { return is_optical_; }
  bool has_single_beams() const;
  /// `sensor` is one of the rig's.
  Frame frame(Sensor& sensor, size_t index);

  /// How long after its stamp the last scan ended.
  Nanoseconds sweep_time() const { return sweep_time_; }
  /// The transform between two frames at the time of the last scan. tf must join them.
  Pose between(const std::string& target, const std::string& source, Nanoseconds stamp) {
    return rig_.frames.between(target, source, stamp, log_time_);
  }

 private:
  Pose body_from(const std::string& frame, Nanoseconds time);
  std::vector<ImuSample> imu_before(Nanoseconds stamp);
  std::optional<Pose> fixed_from_body(Nanoseconds time);

  Rig rig_;
  bool is_optical_ = false;
  bool is_flat_ = false;      // so that the map is one layer of voxels
  Nanoseconds log_time_ = 0;  // of the scan in hand
  Nanoseconds sweep_time_ = 0;
};

}  // namespace cenote
