#include "cenote/drivers/files/raw_frame.hpp"

#include <bit>

#include "cenote/core/internal/deskew.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/drivers/files/azimuth_times.hpp"
#include "cenote/drivers/files/deskew.hpp"
#include "cenote/match/internal/range_image.hpp"

namespace cenote {
namespace {

void move_points(RawFrame& raw, double unit, const Pose& sensor_from_cloud) {
  if (unit == 1 && raw.origin.isZero(0) && sensor_from_cloud.matrix().isIdentity(0)) return;
  for (Points* points : {&raw.frame.scan.hits, &raw.frame.scan.no_returns}) {
    for (Point& point : *points)
      point = (sensor_from_cloud * (unit * (raw.origin + point.cast<double>()))).cast<float>();
  }
}

// At random, since keyframes that come at a steady rate might always fall on the same one.
const Pose& lidar_in_turn(const RawFrame& raw) {
  Random random(std::bit_cast<uint64_t>(raw.frame.time), Stream::start);
  return raw.body_from_lidars[random.index(raw.body_from_lidars.size())];
}

void place_sensor(RawFrame& raw, const InputConfig& input) {
  Frame& frame = raw.frame;
  const double unit = unit_or_one(input.scan_unit);
  const CloudFrame cloud_frame =
      input.cloud_frame.value_or(raw.cloud_from_body ? CloudFrame::world : CloudFrame::body);
  if (raw.viewpoint) raw.viewpoint->translation() *= unit;
  if (input.viewpoint_is_pose) frame.odometry_from_body = raw.viewpoint.value_or(Pose::Identity());

  const Pose named = frame.body_from_sensor;
  Pose mount = raw.body_from_lidars.empty() ? named : lidar_in_turn(raw);
  if (raw.camera_from_lidar && input.uses_kitti_calibration.value_or(false))
    mount = *raw.camera_from_lidar;
  const std::optional<Pose> world_from_body =
      raw.cloud_from_body ? raw.cloud_from_body : frame.odometry_from_body;
  Pose sensor_from_cloud = Pose::Identity();
  if (cloud_frame == CloudFrame::world && world_from_body) {
    sensor_from_cloud = (*world_from_body * mount).inverse();
    frame.sweep = {};  // Whatever placed the points has de-skewed them.
  } else if (cloud_frame == CloudFrame::body && (raw.viewpoint || !raw.body_from_lidars.empty())) {
    if (raw.viewpoint) mount = named * *raw.viewpoint;
    sensor_from_cloud = mount.inverse() * named;
  }
  move_points(raw, unit, sensor_from_cloud);

  frame.body_from_sensor = mount * rotation_of(input.sensor_rotation);
  for (SweepKnot& knot : raw.knots)
    knot.body_from_sensor = knot.body_from_sensor * named.inverse() * frame.body_from_sensor;
}

void correct_imu(std::vector<ImuSample>& samples, const InputConfig& input) {
  constexpr double kFastestTurn = 100;  // rad/s
  constexpr double kHardestPush = 1e4;  // m/s²
  const Eigen::Matrix3d rotation = rotation_of(input.imu_rotation).linear();
  for (ImuSample& sample : samples) {
    sample.turn_rate = rotation * sample.turn_rate * unit_or_one(input.gyro_unit);
    sample.acceleration = rotation * sample.acceleration * unit_or_one(input.accelerometer_unit);
  }
  std::erase_if(samples, [&](const ImuSample& sample) {
    return input.ignores_imu ||
           !(sample.turn_rate.norm() < kFastestTurn && sample.acceleration.norm() < kHardestPush);
  });
}

void turn_upright(Frame& frame, const InputConfig& input) {
  const OdometryAxes axes = input.odometry_axes.value_or(OdometryAxes::enu);
  if (axes == OdometryAxes::enu) return;
  const Pose turn = reported_from_named_body(input);
  Pose world_turn = upright_from(axes);
  if (axes == OdometryAxes::ned)
    world_turn = level_pose(Vector3::Zero(), kPi / 2) * world_turn;  // x east
  if (frame.odometry_from_body)
    frame.odometry_from_body = world_turn * *frame.odometry_from_body * turn.inverse();
  const Vector3 offset = frame.body_from_sensor.translation();
  frame.body_from_sensor = turn * frame.body_from_sensor;
  if (input.is_mount_upright) frame.body_from_sensor.translation() = offset;
  frame.imu_position = turn * frame.imu_position;
  for (ImuSample& sample : frame.imu) {
    sample.turn_rate = turn * sample.turn_rate;
    sample.acceleration = turn * sample.acceleration;
  }
}

// A hit that only another lidar can see would clear a path through whatever hides it from this one.
void drop_hidden_hits(Frame& frame) {
  const Points& hits = frame.scan.hits;
  const RangeImage image(hits, Vector3::Zero(), RangeImage::pixel_for(hits.size()));
  keep_hits(frame, [&](size_t i) { return !image.is_shadowed(hits[i].cast<double>()); });
}

// This comes before de-skewing, since the body moves with the sensor.
void drop_own_body(RawFrame& raw, const InputConfig& input) {
  const std::vector<double>& corners = input.body_boxes;
  const Pose body_from_sensor = reported_from_named_body(input) * raw.frame.body_from_sensor;
  for (size_t i = 0; i + 6 <= corners.size(); i += 6) {
    const Box box = Box(Vector3(&corners[i])).extend(Vector3(&corners[i + 3]));
    keep_hits(raw.frame, [&](size_t hit) {
      return !box.contains(body_from_sensor * raw.frame.scan.hits[hit].cast<double>());
    });
  }
}

}  // namespace

Vector3 local_origin_for(const Vector3& point) {
  constexpr double kExactInFloats = 2e4;  // m, to a millimetre
  return point.norm() > kExactInFloats ? Vector3(point.array().round()) : Vector3::Zero();
}

Frame corrected(RawFrame raw, const InputConfig& input) {
  place_sensor(raw, input);
  if (input.sweep && raw.frame.sweep.delays.empty())
    raw.frame.sweep.delays =
        delays_at(phases_by_azimuth(raw.frame.scan.hits), *input.sweep, input.scan_period);
  correct_imu(raw.frame.imu, input);
  drop_own_body(raw, input);
  deskew(raw.frame, raw.knots);
  turn_upright(raw.frame, input);
  if (raw.body_from_lidars.size() > 1) drop_hidden_hits(raw.frame);
  return std::move(raw.frame);
}

Pose reported_from_named_body(const InputConfig& input) {
  return input.body_shares_odometry_axes
             ? upright_from(input.odometry_axes.value_or(OdometryAxes::enu))
             : Pose::Identity();
}

}  // namespace cenote
