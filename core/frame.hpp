#pragma once

#include <optional>
#include <vector>

#include "cenote/core/pose.hpp"
#include "cenote/core/readings.hpp"

namespace cenote {

using Point = Eigen::Vector3f;
using Points = std::vector<Point>;

/// One sweep of a range sensor, in the sensor's frame (m). Zero and non-finite points are ignored.
struct Scan {
  Points hits;
  /// For each beam that found nothing, the point up to which it is trusted to be clear.
  Points no_returns;
  double beam_width = 0;  ///< rad across a sonar's cone; zero for thin rays
};

/// An IMU's reading, along the body's axes.
struct ImuSample {
  double time = 0;                         ///< s
  Vector3 turn_rate = Vector3::Zero();     ///< rad/s
  Vector3 acceleration = Vector3::Zero();  ///< m/s², gravity's push included
};

/// When each of a scan's hits was measured, so that SLAM can take the sensor's motion out of it.
struct Sweep {
  std::vector<float> delays = {};  ///< s after the frame's time; none if they are of one instant
  /// The hits as they were measured, if the scan's own have been de-skewed already.
  Points raw_hits = {};
};

/// Where GPS or acoustic beacons put an antenna, in a fixed frame with z up. A sonar's run must
/// start in that frame, and any other is moved into it.
struct PositionFix {
  Eigen::Vector2d position = Eigen::Vector2d::Zero();  ///< m
  double sigma = 1;                                    ///< m
  std::optional<double> height = std::nullopt;         ///< m, along z
  double height_sigma = 2;                             ///< m
  Vector3 antenna = Vector3::Zero();                   ///< in the body's frame
  std::optional<double> time = std::nullopt;           ///< s; the frame's if there is none
};

/// What a driver hands to SLAM for each scan.
struct Frame {
  double time = 0;  ///< s
  /// Dead reckoning. Without it, the previous step is assumed to repeat.
  std::optional<Pose> odometry_from_body;
  Pose body_from_sensor = Pose::Identity();
  Scan scan;
  /// The velocity log has dropped out, so the odometry's x and y since the last frame are a guess.
  bool velocity_is_lost = false;
  std::optional<PositionFix> fix = std::nullopt;
  /// In order of time, and up to the end of the sweep. Any that an earlier frame has brought are
  /// skipped.
  std::vector<ImuSample> imu = {};
  Readings readings = {};
  Sweep sweep = {};
  Vector3 imu_position = Vector3::Zero();  ///< in the body's frame (m)
};

}  // namespace cenote
