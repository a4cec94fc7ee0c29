#pragma once

#include "cenote/core/internal/fields.hpp"
#include "cenote/core/pose.hpp"

namespace cenote {

/// The frame that a log's points are in.
enum class CloudFrame {
  body,    ///< the one that the log names; a PCD's viewpoint is the sensor's place in it
  sensor,  ///< the sensor's own, whatever the viewpoint says
  world,   ///< the odometry's
};

enum class OdometryAxes {
  enu,      ///< z up
  ned,      ///< z down, as an autopilot has it
  optical,  ///< y down, as a camera has it
};

/// When the points of a scan that gives no times were measured.
enum class SweepOrder {
  instant,       ///< all at once, or they have been de-skewed
  from_stamp,    ///< in one turn, which begins at the stamp and at the first point's azimuth
  around_stamp,  ///< likewise, with the stamp in its middle
  up_to_stamp,   ///< likewise, with the stamp at its end
};

enum class UpAxis { z, y };

/// How a source writes its poses. Zero and empty values stand for ROS's conventions.
struct PoseFormat {
  double unit = 0;  ///< m
  std::optional<bool> has_w_first = std::nullopt;
  std::optional<bool> is_inverted = std::nullopt;  ///< they are body_from_odometry
  bool repairs_jumps = true;
  bool is_trusted = false;  ///< a jump may be a correction, so it is only reported

  bool operator==(const PoseFormat&) const = default;
  /// What a pose means that was read as if by ROS's conventions.
  Pose meaning_of(const Pose& read) const;
};

/// How to read an input. What the user leaves zero or empty is filled in by the checks, and what
/// they leave is read as it stands.
struct InputConfig {
  bool is_checked = true;

  std::optional<CloudFrame> cloud_frame = std::nullopt;
  std::string sensor_frames = {};  ///< separated by commas
  double scan_unit = 0;            ///< m
  int bin_floats = 0;
  std::optional<bool> is_rectified = std::nullopt;
  std::vector<double> sensor_rotation = {};  ///< roll, pitch and yaw (degrees) after the mount
  std::optional<SweepOrder> sweep = std::nullopt;
  std::vector<double> body_boxes = {};  ///< two corners each, in the body's frame (m)

  PoseFormat odometry = {};
  std::optional<OdometryAxes> odometry_axes = std::nullopt;
  std::vector<double> odometry_clock = {};  ///< s by which it is ahead of the scans'
  std::optional<bool> uses_kitti_calibration = std::nullopt;

  std::vector<double> imu_rotation = {};  ///< roll, pitch and yaw (degrees) in the body's frame
  double gyro_unit = 0;                   ///< rad/s
  double accelerometer_unit = 0;          ///< m/s²; negative if it reads gravity itself

  double world_unit = 0;  ///< m
  std::optional<UpAxis> world_up = std::nullopt;

  // Only the checks set these.
  bool body_shares_odometry_axes = true;
  bool is_mount_upright = false;  ///< its offset is along x forward and z up, whatever those are
  bool viewpoint_is_pose = false;
  bool ignores_imu = false;
  double scan_period = 0;  ///< s
};

Fields fields_of(InputConfig& input);
/// Throws `InputError` for a list of the wrong length.
void require_whole_lists(const InputConfig& input);

/// One for a unit that is left open.
inline double unit_or_one(double unit) { return unit == 0 ? 1 : unit; }
/// From roll, pitch and yaw in degrees, or from nothing.
Pose rotation_of(const std::vector<double>& angles);
/// Takes a frame with these axes to one with x forward and z up.
Pose upright_from(OdometryAxes axes);

}  // namespace cenote
