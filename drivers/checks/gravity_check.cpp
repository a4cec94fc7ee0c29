#include <fmt/core.h>

#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/drivers/checks/config.hpp"
#include "cenote/drivers/checks/inspection.hpp"
#include "cenote/drivers/checks/scan_target.hpp"
#include "cenote/match/internal/scan_matcher.hpp"

namespace cenote {
namespace {

constexpr double kSameWay = 0.75;  // cosine of about 40 degrees

// The anchors, in the odometry's frame if they have one, and else each in its body's.
class Views {
 public:
  explicit Views(const Inspection& inspection) {
    const bool has_odometry = inspection.has_odometry();
    for (const SampledFrame* anchor : inspection.anchors()) {
      Frame frame = anchor->read_as(inspection.input);
      if (has_odometry && !frame.odometry_from_body) continue;
      frame.scan.hits = strided(frame.scan.hits, 500);
      frame.odometry_from_body = frame.odometry_from_body.value_or(Pose::Identity());
      frames_.push_back(std::move(frame));
    }
  }

  /// The mean direction of one of the body's axes.
  Vector3 body_axis(const Vector3& axis) const {
    return mean_of([&](const Frame&) { return axis; });
  }
  /// The top of a lidar, or of a camera, whose points all lie ahead along z.
  Vector3 top_of_sensor() const {
    return mean_of([](const Frame& frame) -> Vector3 {
      const Points& hits = frame.scan.hits;
      const bool is_optical =
          is_narrow({hits, Vector3::Zero()}) &&
          std::ranges::all_of(hits, [](const Point& hit) { return hit.z() > 0; });
      return frame.body_from_sensor.linear() * (is_optical ? Vector3(0, -1, 0) : Vector3(0, 0, 1));
    });
  }
  /// Zero without an accelerometer.
  Vector3 up_by_imu() const {
    return mean_of([](const Frame& frame) -> Vector3 {
      Vector3 sum = Vector3::Zero();
      for (const ImuSample& sample : frame.imu) {
        if (std::abs(sample.time - frame.time) < 0.5) sum += sample.acceleration / 9.81;
      }
      return sum.norm() > 2 ? sum.normalized() : Vector3::Zero();
    });
  }

  /// From 1 if the largest level surface is always below the sensor, to -1 if it is always above.
  /// Most sensors are nearer the floor than the ceiling, and outdoors there is none.
  double floor_evidence(const Vector3& up) const {
    double below = 0;
    double above = 0;
    for (const Frame& frame : frames_) {
      const double slab = std::max(median_range(frame.scan.hits) / 30, 0.05);
      const Point own_up =
          ((*frame.odometry_from_body * frame.body_from_sensor).linear().transpose() *
           up.normalized())
              .cast<float>();
      std::map<int64_t, double> counts;
      for (const Point& hit : frame.scan.hits) {
        const int64_t height = std::llround(own_up.dot(hit) / slab);
        if (std::abs(height) > 1) ++counts[height], ++counts[height + (height > 0 ? 1 : -1)];
      }
      std::array<double, 2> most{};
      for (const auto& [height, count] : counts)
        most[height > 0] = std::max(most[height > 0], count);
      below += most[0];
      above += most[1];
    }
    return (below - above) / (below + above + 1);
  }

  /// Whether a fair share of the beams go down, as those of a dome that faces up do not.
  bool looks_down() const {
    const Points& hits = frames_.front().scan.hits;
    return 8 * std::ranges::count_if(
                   hits, [](const Point& hit) { return hit.z() < -0.15 * hit.norm(); }) >
           std::ssize(hits);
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
    if (up.dot(up_of(axes)) > kSameWay) return axes;
  }
  return std::nullopt;
}

std::string setting_of(OdometryAxes axes) {
  return axes == OdometryAxes::ned ? "input.odometry_axes=ned" : "input.odometry_axes=optical";
}

std::string cause_of(OdometryAxes axes, const std::string& witness) {
  return fmt::format("by {}, the odometry's axes have {}", witness,
                     axes == OdometryAxes::ned ? "z down (NED)" : "y down, as a camera's do");
}

void take_axes(Inspection& inspection, OdometryAxes axes, const std::string& witness,
               Finding::Kind kind = Finding::Kind::repaired) {
  inspection.input.odometry_axes = axes;
  inspection.report(kind, cause_of(axes, witness), setting_of(axes));
}

void check_axes(Inspection& inspection, const Views& views) {
  constexpr double kSomeEvidence = 0.1;
  constexpr double kGoodEvidence = 0.3;
  const InputConfig& input = inspection.input;
  if (inspection.log.hints.is_odometry_named_ned)
    return take_axes(inspection, OdometryAxes::ned, "its frame's name", Finding::Kind::convention);
  if (const std::optional<OdometryAxes> by_imu = axes_with_up(views.up_by_imu())) {
    if (by_imu != OdometryAxes::enu && views.floor_evidence(up_of(*by_imu)) > kSomeEvidence)
      take_axes(inspection, *by_imu, "the IMU and the floor");
    return;
  }
  const OdometryAxes axes = axes_with_up(views.top_of_sensor()).value_or(OdometryAxes::enu);
  if (axes == OdometryAxes::enu) return;
  if (input.uses_kitti_calibration.value_or(false))
    return take_axes(inspection, axes, "calib.txt", Finding::Kind::convention);
  const double evidence = views.floor_evidence(up_of(axes));
  const bool was_turned = input.sensor_rotation != inspection.given.sensor_rotation;
  if (was_turned && evidence > kSomeEvidence) return take_axes(inspection, axes, "the floor");
  if (evidence > kGoodEvidence)
    inspection.report(Finding::Kind::unsettled,
                      cause_of(axes, "the floor") + ", so the map may not be upright",
                      "If so, set " + setting_of(axes) + ", and otherwise enu");
}

void check_accelerometer(Inspection& inspection, const Views& views, bool is_gyro_confirmed) {
  InputConfig& input = inspection.input;
  const Vector3 by_imu = views.up_by_imu();
  if (by_imu.norm() < kSameWay || !inspection.given.imu_rotation.empty() ||
      inspection.given.accelerometer_unit != 0)
    return;
  const Vector3 up = inspection.has_odometry() ? Vector3::UnitZ() : views.top_of_sensor();
  const double agreement = by_imu.normalized().dot(up.normalized());
  // With no odometry, a sensor may well be on its side or upside down.
  if (agreement > kSameWay ||
      (!inspection.has_odometry() && (agreement > -kSameWay || views.floor_evidence(up) < 0.3)))
    return;
  if (is_gyro_confirmed && agreement < -kSameWay) {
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

}  // namespace

void check_gravity(Inspection& inspection, bool is_gyro_confirmed) {
  constexpr double kOnlyACeiling = -0.6;
  InputConfig& input = inspection.input;
  const bool is_open = !input.odometry_axes;
  if (is_open && (inspection.has_odometry() || inspection.log.hints.is_odometry_named_ned))
    check_axes(inspection, Views(inspection));
  if (inspection.anchors().empty()) return;
  Views views(inspection);
  if (input.odometry_axes.value_or(OdometryAxes::enu) != OdometryAxes::enu &&
      views.body_axis(Vector3::UnitZ()).z() < 0.5) {
    input.body_shares_odometry_axes = false;
    views = Views(inspection);
  }
  check_accelerometer(inspection, views, is_gyro_confirmed);
  if (!inspection.has_odometry() && views.up_by_imu().isZero(0) && input.sensor_rotation.empty() &&
      views.top_of_sensor().z() > kSameWay &&
      views.floor_evidence(Vector3::UnitZ()) < kOnlyACeiling && views.looks_down())
    inspection.report(Finding::Kind::unsettled,
                      "the nearest large level surface is above the sensor, so it may be mounted "
                      "upside down, and the map with it",
                      "If so, set input.sensor_rotation=180,0,0, and otherwise 0,0,0");
}

}  // namespace cenote
