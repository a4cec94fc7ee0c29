#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cenote/core/internal/thinning.hpp"
#include "cenote/drivers/checks/config.hpp"
#include "cenote/drivers/checks/floor_evidence.hpp"
#include "cenote/drivers/checks/inspection.hpp"
#include "cenote/drivers/checks/scan_target.hpp"

namespace cenote {
namespace {

Vector3 imu_up_in_body(const Frame& frame) {
  constexpr double kSeconds = 0.5;
  Vector3 sum = Vector3::Zero();
  for (const ImuSample& sample : frame.imu) {
    if (std::abs(sample.time - frame.time) < kSeconds) sum += sample.acceleration;
  }
  return sum.norm() > 15 ? sum.normalized() : Vector3::Zero();
}

// The anchors, in the odometry's frame if there is one, and else each in its body's.
class Views {
 public:
  explicit Views(const Inspection& inspection) {
    const bool has_odometry = inspection.has_odometry();
    for (const SampledFrame* anchor : inspection.anchors()) {
      Frame frame = anchor->read_as(inspection.input);
      if (has_odometry && !frame.odometry_from_body) continue;
      frame.odometry_from_body = frame.odometry_from_body.value_or(Pose::Identity());
      frames_.push_back(std::move(frame));
    }
  }

  const std::vector<Frame>& frames() const { return frames_; }
  Vector3 top_of_body() const {
    return mean_of([](const Frame&) { return Vector3::UnitZ(); });
  }
  Vector3 top_of_sensor() const {
    return mean_of([](const Frame& frame) -> Vector3 {
      return frame.body_from_sensor.linear() *
             (is_in_optical_axes(frame.scan.hits) ? Vector3(0, -1, 0) : Vector3(0, 0, 1));
    });
  }
  /// Zero without an accelerometer.
  Vector3 up_by_imu() const { return mean_of(imu_up_in_body); }

  /// From 1 if the scans are sure that this way is up, to -1 if they are sure that it is down.
  double balance(Votes (*votes_in)(const Points&, const Vector3&), const Vector3& up) const {
    Votes votes;
    for (const Frame& frame : frames_) {
      const Pose sensor = *frame.odometry_from_body * frame.body_from_sensor;
      votes.add(votes_in(frame.scan.hits, sensor.linear().transpose() * up.normalized()));
    }
    return votes.balance();
  }
  bool is_likely_up(const Vector3& up) const {
    return balance(level_surfaces, up) + balance(edges_of_things, up) > kUpright.likely;
  }
  bool is_surely_up(const Vector3& up) const {
    return balance(level_surfaces, up) > kUpright.sure_surfaces &&
           balance(edges_of_things, up) > kUpright.sure_edges;
  }

 private:
  template <typename InBody>
  Vector3 mean_of(InBody&& in_body) const {
    Vector3 sum = Vector3::Zero();
    for (const Frame& frame : frames_) sum += frame.odometry_from_body->linear() * in_body(frame);
    return sum / static_cast<double>(std::max<size_t>(frames_.size(), 1));
  }

  std::vector<Frame> frames_;
};

Vector3 up_of(OdometryAxes axes) { return upright_from(axes).linear().row(2); }

std::optional<OdometryAxes> axes_with_up(const Vector3& up) {
  for (const OdometryAxes axes : {OdometryAxes::enu, OdometryAxes::ned, OdometryAxes::optical}) {
    if (up.dot(up_of(axes)) > kUpright.same_way) return axes;
  }
  return std::nullopt;
}

void check_axes(Inspection& inspection, const Views& views) {
  InputConfig& input = inspection.input;
  const auto report = [&](Finding::Kind kind, OdometryAxes axes, const char* witness) {
    const bool is_ned = axes == OdometryAxes::ned;
    const std::string setting = is_ned ? "input.odometry_axes=ned" : "input.odometry_axes=optical";
    const bool is_settled = kind != Finding::Kind::unsettled;
    if (is_settled) input.odometry_axes = axes;
    inspection.report(
        kind,
        fmt::format("by {}, the odometry's axes have {}", witness,
                    is_ned ? "z down (NED)" : "y down, as a camera's do"),
        is_settled ? setting : "For an upright map, set " + setting + "; to keep them, enu");
  };
  if (inspection.log.hints.is_odometry_named_ned)
    return report(Finding::Kind::convention, OdometryAxes::ned, "its frame's name");
  if (const std::optional<OdometryAxes> by_imu = axes_with_up(views.up_by_imu())) {
    if (by_imu != OdometryAxes::enu && views.is_likely_up(up_of(*by_imu)))
      report(Finding::Kind::repaired, *by_imu, "the IMU and the floor");
    return;
  }
  const OdometryAxes axes = axes_with_up(views.top_of_sensor()).value_or(OdometryAxes::enu);
  if (axes == OdometryAxes::enu) return;
  if (input.uses_kitti_calibration.value_or(false))
    return report(Finding::Kind::convention, axes, "calib.txt");
  // If the sensor and the odometry disagree, one of them is wrong, and the floor says which.
  if (input.sensor_rotation != inspection.given.sensor_rotation) {
    if (views.is_likely_up(up_of(axes))) report(Finding::Kind::repaired, axes, "the floor");
  } else if (views.is_surely_up(up_of(axes))) {
    report(Finding::Kind::unsettled, axes, "the floor");
  }
}

// The odometry's axes may be the body's too, or only its own.
void turn_body_upright(Inspection& inspection) {
  InputConfig& input = inspection.input;
  input.body_shares_odometry_axes = Views(inspection).top_of_body().z() > 0.5;
  const SampledFrame& first = *inspection.anchors().front();
  input.is_mount_upright = input.sensor_rotation != inspection.given.sensor_rotation &&
                           first.read_as(input).body_from_sensor.linear().isApprox(
                               first.raw().frame.body_from_sensor.linear(), 0.1);
}

void check_accelerometer(Inspection& inspection, const Views& views, bool is_gyro_confirmed) {
  InputConfig& input = inspection.input;
  const Vector3 by_imu = views.up_by_imu();
  if (by_imu.norm() < kUpright.same_way || !inspection.given.imu_rotation.empty() ||
      inspection.given.accelerometer_unit != 0)
    return;
  const Vector3 up = inspection.has_odometry() ? Vector3::UnitZ() : views.top_of_sensor();
  const double agreement = by_imu.normalized().dot(up.normalized());
  const bool is_opposite = agreement < -kUpright.same_way;
  // With no odometry, a sensor may well be on its side or upside down.
  if (inspection.has_odometry() ? agreement > kUpright.same_way
                                : !is_opposite || !views.is_surely_up(-by_imu))
    return;
  if (is_gyro_confirmed && is_opposite) {
    input.accelerometer_unit = -unit_or_one(input.accelerometer_unit);
    return inspection.report(
        Finding::Kind::repaired,
        "the IMU's accelerometer points at the floor, where it should point up",
        fmt::format("input.accelerometer_unit={:g}", input.accelerometer_unit));
  }
  input.ignores_imu = true;
  inspection.report(Finding::Kind::unsettled,
                    fmt::format("the IMU's accelerometer is {:.0f} degrees from upright, going by "
                                "{}, so the IMU is not used",
                                degrees(std::acos(std::max(agreement, -1.0))),
                                inspection.has_odometry() ? "the odometry" : "the floor"),
                    "Set input.imu_rotation to how it is mounted, or to 0,0,0 to use it as it is");
}

// The turn in the body's frame that makes every floor level, if one does.
std::optional<Pose> tilt_of_floors(const Views& views, bool has_odometry) {
  std::vector<Vector3> turns;
  Vector3 mean = Vector3::Zero();
  for (const Frame& frame : views.frames()) {
    const Vector3 up =
        has_odometry ? Vector3(frame.odometry_from_body->linear().row(2)) : imu_up_in_body(frame);
    const Eigen::Matrix3d mount = frame.body_from_sensor.linear();
    const std::optional<Vector3> normal =
        up.isZero(0) ? std::nullopt : floor_normal(frame.scan.hits, mount.transpose() * up);
    if (!normal) {
      if (&frame - views.frames().data() > std::ssize(turns) + 2) return std::nullopt;
      continue;
    }
    const Vector3 axis = (mount * *normal).cross(up);
    if (axis.norm() < kUpright.least_tilt / 2) return std::nullopt;
    mean += turns.emplace_back(axis.normalized() * std::asin(std::min(axis.norm(), 1.0)));
  }
  mean /= static_cast<double>(std::max<size_t>(turns.size(), 1));
  const auto is_alike = [&](const Vector3& turn) { return (turn - mean).norm() < mean.norm() / 2; };
  if (turns.size() < 4 || mean.norm() < kUpright.least_tilt ||
      !std::ranges::all_of(turns, is_alike))
    return std::nullopt;
  return Pose(Eigen::AngleAxisd(mean.norm(), mean.normalized()));
}

std::vector<double> angles_of(const Pose& rotation) {
  std::vector<double> rounded;
  for (const double angle : euler_angles_of(rotation))
    rounded.push_back(std::round(10 * degrees(angle)) / 10 + 0.0);
  return rounded;
}

// A slope looks the same until the robot turns on it. Only odometry shows that it has.
void check_tilt(Inspection& inspection, const Views& views) {
  InputConfig& input = inspection.input;
  const bool has_odometry = inspection.has_odometry();
  if (!(has_odometry ? inspection.given.sensor_rotation : inspection.given.imu_rotation).empty())
    return;
  const std::optional<Pose> tilt = tilt_of_floors(views, has_odometry);
  if (!tilt) return;
  const Frame& first = views.frames().front();
  const Pose mount(first.body_from_sensor.linear());
  const std::vector<double> angles =
      angles_of(has_odometry ? rotation_of(input.sensor_rotation) * mount.inverse() * *tilt * mount
                             : tilt->inverse() * rotation_of(input.imu_rotation));
  const std::string setting =
      fmt::format("input.{}_rotation={}", has_odometry ? "sensor" : "imu", fmt::join(angles, ","));
  const std::string cause = fmt::format(
      "the floor is always {:.0f} degrees from level by the {}, as if the mount were tilted",
      degrees(angle_of(*tilt)), has_odometry ? "odometry" : "IMU");
  const bool has_turned = std::ranges::any_of(views.frames(), [&](const Frame& frame) {
    return angle_of(first.odometry_from_body->inverse() * *frame.odometry_from_body) > radians(60);
  });
  if (!has_turned)
    return inspection.report(Finding::Kind::unsettled, cause, "Unless it slopes, set " + setting);
  input.sensor_rotation = angles;
  inspection.report(Finding::Kind::repaired, cause, setting);
}

}  // namespace

void check_gravity(Inspection& inspection, bool is_gyro_confirmed) {
  InputConfig& input = inspection.input;
  if (!input.odometry_axes &&
      (inspection.has_odometry() || inspection.log.hints.is_odometry_named_ned))
    check_axes(inspection, Views(inspection));
  if (inspection.anchors().empty()) return;
  if (input.odometry_axes.value_or(OdometryAxes::enu) != OdometryAxes::enu)
    turn_body_upright(inspection);
  check_accelerometer(inspection, Views(inspection), is_gyro_confirmed);
  const Views views(inspection);
  if (is_flat(views.frames().front().scan.hits)) return;
  if (input.cloud_frame != CloudFrame::world &&
      !inspection.anchors().front()->raw().cloud_from_body)
    check_tilt(inspection, views);
  if (!inspection.has_odometry() && views.up_by_imu().isZero(0) && input.sensor_rotation.empty() &&
      views.top_of_sensor().z() > kUpright.same_way && views.is_surely_up(-Vector3::UnitZ()))
    inspection.report(Finding::Kind::unsettled,
                      "the floor seems to be above the sensor, so it may be mounted upside down, "
                      "and the map with it",
                      "If so, set input.sensor_rotation=180,0,0, and otherwise 0,0,0");
}

}  // namespace cenote
