#include "cenote/drivers/files/input_config.hpp"

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/beams.hpp"

namespace cenote {

Pose PoseFormat::meaning_of(const Pose& read) const {
  Pose pose = read;
  pose.translation() *= unit_or_one(unit);
  if (has_w_first.value_or(false)) {
    const Eigen::Quaterniond q(read.linear());
    pose.linear() = Eigen::Quaterniond(q.x(), q.y(), q.z(), q.w()).toRotationMatrix();
  }
  return is_inverted.value_or(false) ? pose.inverse() : pose;
}

Fields fields_of(InputConfig& input) {
  const std::vector<std::string> whether{"auto", "false", "true"};
  return {
      {"input.check", &input.is_checked,
       "Check the input against itself, to settle whatever is auto, 0 or empty below"},
      {"input.cloud_frame", Choice(input.cloud_frame, {"auto", "body", "sensor", "world"}),
       "Points are in the frame that the log names, in the sensor's own, or in the odometry's"},
      {"input.sensor_frames", &input.sensor_frames,
       "The tf frames from which beams start, for clouds in the body's or the world's frame"},
      {"input.scan_unit", &input.scan_unit, "Of points (m); 0.001 for millimetres", 0, 1e3},
      {"input.bin_floats", &input.bin_floats, "Floats for each point of a .bin scan", 0, 16},
      {"input.rectified", Choice(input.is_rectified, whether),
       "Depth images follow CameraInfo's P, rather than its K and D"},
      {"input.sensor_rotation", &input.sensor_rotation,
       "Roll, pitch and yaw (degrees) of the sensor, from how the log mounts it", -360, 360},
      {"input.sweep",
       Choice(input.sweep, {"auto", "instant", "from_stamp", "around_stamp", "up_to_stamp"}),
       "When the points of a spinning lidar were measured, if they give no times"},
      {"input.body_boxes", &input.body_boxes,
       "x0, y0, z0, x1, y1, z1 of each box on the body whose points are dropped; 0 for none", -100,
       100},
      {"input.odometry_unit", &input.odometry.unit, "Of the odometry's positions (m)", 0, 1e3},
      {"input.w_first", Choice(input.odometry.has_w_first, whether),
       "Its quaternions are w, x, y, z rather than x, y, z, w"},
      {"input.inverted_poses", Choice(input.odometry.is_inverted, whether),
       "It gives the world's pose in the body's frame"},
      {"input.repair_jumps", &input.odometry.repairs_jumps, "Bridge its resets and glitches"},
      {"input.odometry_axes", Choice(input.odometry_axes, {"auto", "enu", "ned", "optical"}),
       "It has z up, z down or y down"},
      {"input.odometry_clock", &input.odometry_clock,
       "Seconds by which its clock is ahead of the scans'", -1e10, 1e10},
      {"input.kitti_calibration", Choice(input.uses_kitti_calibration, whether),
       "Poses are of the camera that Tr in calib.txt joins the lidar to"},
      {"input.imu_rotation", &input.imu_rotation,
       "Roll, pitch and yaw (degrees) that turn the IMU's readings, in the body's frame", -360,
       360},
      {"input.gyro_unit", &input.gyro_unit, "In rad/s; 0.0174533 for degrees a second", 0, 1e3},
      {"input.accelerometer_unit", &input.accelerometer_unit,
       "In m/s^2; 9.81 for g. Negative if it points down at rest", -1e3, 1e3},
      {"input.world_unit", &input.world_unit, "Of a mesh or a cloud that is explored (m)", 0, 1e3},
      {"input.world_up", Choice(input.world_up, {"auto", "z", "y"}), "Its axis that points up"},
  };
}

void require_whole_lists(const InputConfig& input) {
  for (const auto& [key, angles] : {std::pair("input.sensor_rotation", &input.sensor_rotation),
                                    std::pair("input.imu_rotation", &input.imu_rotation)}) {
    if (!angles->empty() && angles->size() != 3) throw InputError(key, "expected roll,pitch,yaw");
  }
  if (input.body_boxes.size() % 6 != 0 && input.body_boxes != std::vector{0.0})
    throw InputError("input.body_boxes", "expected x0,y0,z0,x1,y1,z1 for each box, or 0");
  if (input.odometry_clock.size() > 1)
    throw InputError("input.odometry_clock", "expected one number");
  if (input.bin_floats == 1 || input.bin_floats == 2)
    throw InputError("input.bin_floats", "a point has at least 3");
}

Pose rotation_of(const std::vector<double>& angles) {
  if (angles.empty()) return Pose::Identity();
  return euler_pose(Vector3::Zero(), radians(angles[0]), radians(angles[1]), radians(angles[2]));
}

Pose upright_from(OdometryAxes axes) {
  if (axes == OdometryAxes::optical) return level_from_optical();
  Pose pose = Pose::Identity();
  if (axes == OdometryAxes::ned) pose.linear().rightCols<2>() *= -1;
  return pose;
}

}  // namespace cenote
