#pragma once

#include "cenote/drivers/bags/rig.hpp"

namespace cenote {

/// Makes a frame of each message of scans, with the odometry, the mounting and the IMU at its stamp
/// and throughout its sweep.
class FrameMaker {
 public:
  FrameMaker(MessageStore& store, const LogOptions& options);

  Rig& rig() { return rig_; }
  const Rig& rig() const { return rig_; }
  LogHints hints() const;
  bool has_single_beams() const;
  /// `sensor` is one of the rig's. Of `how`, only the odometry's format and clock apply.
  RawFrame frame(Sensor& sensor, size_t index, const InputConfig& how);

  // These are about the last scan.
  /// How long after its stamp it ended.
  Nanoseconds sweep_time() const { return sweep_time_; }
  /// tf must join the frames.
  Pose between(const std::string& target, const std::string& source, Nanoseconds stamp) {
    return rig_.frames.between(target, source, stamp + rig_.tf_clock, log_time_);
  }
  /// The identity for a frame that tf does not join to the body.
  Pose body_from(const std::string& frame, Nanoseconds time);
  /// The body's pose in the odometry's frame as the robot has it, with no repair.
  std::optional<Pose> published_odometry(Nanoseconds stamp);

 private:
  std::optional<Pose> odometry_at(Nanoseconds time);
  void add_sweep(RawFrame& raw, const std::string& mount, Nanoseconds stamp);
  void add_imu(RawFrame& raw, Nanoseconds stamp);

  Rig rig_;
  bool is_flat_ = false;      // so that the map is one layer of voxels
  Nanoseconds log_time_ = 0;  // of the scan in hand
  Nanoseconds sweep_time_ = 0;
  Nanoseconds odometry_clock_ = 0;
};

}  // namespace cenote
