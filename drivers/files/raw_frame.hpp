#pragma once

#include "cenote/core/frame.hpp"
#include "cenote/drivers/files/input_config.hpp"

namespace cenote {

/// Where the odometry and tf put the sensor at one moment of its sweep.
struct SweepKnot {
  double delay;  ///< s after the frame's time
  std::optional<Pose> now_from_body;
  Pose body_from_sensor;
};

/// A frame as a log has it, with all else that the log says about its points.
struct RawFrame {
  Frame frame;
  /// Has been taken off points that are so far out that floats would round them.
  Vector3 origin = Vector3::Zero();
  std::optional<Pose> viewpoint = std::nullopt;          ///< a PCD file's
  std::optional<Pose> cloud_from_body = std::nullopt;    ///< if the cloud's frame is a fixed one
  std::vector<Pose> body_from_lidars = {};               ///< if it is not a sensor's own
  std::optional<Pose> camera_from_lidar = std::nullopt;  ///< KITTI's calibration
  std::vector<SweepKnot> knots = {};
};

/// What to take off the points of a cloud that has this one.
Vector3 local_origin_for(const Vector3& point);

/// The frame in metres, ROS's axes and the sensor's own frame, de-skewed, and without the robot.
Frame corrected(RawFrame raw, const InputConfig& input);

/// Takes the body that the odometry names to the one whose poses are reported.
Pose reported_from_named_body(const InputConfig& input);

}  // namespace cenote
