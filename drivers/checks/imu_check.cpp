#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cenote/core/internal/statistics.hpp"
#include "cenote/drivers/checks/config.hpp"
#include "cenote/drivers/checks/inspection.hpp"
#include "cenote/drivers/files/deskew.hpp"

namespace cenote {
namespace {

constexpr double kDegree = radians(1);

// The longest motion in each clip that the readings cover, with those readings as the log has them.
struct Turn {
  ScanMotion scans;
  Pose body_from_sensor;
  std::vector<ImuSample> imu;
};

std::vector<Turn> turns_in(const std::vector<Clip>& clips, const InputConfig& input) {
  constexpr double kLongestGap = 0.1;  // s
  std::vector<Turn> turns;
  for (const Clip& clip : clips) {
    const auto covered = std::find_if(clip.rbegin(), clip.rend(), [&](const ScanMotion& each) {
      const std::vector<ImuSample>& imu = each.to->raw().frame.imu;
      return !imu.empty() && imu.front().time < each.from->time() + kLongestGap &&
             imu.back().time > each.to->time() - kLongestGap;
    });
    if (covered != clip.rend())
      turns.push_back(
          {*covered, covered->to->read_as(input).body_from_sensor, covered->to->raw().frame.imu});
  }
  return turns;
}

// A gyro says nothing of the shift, so only the turns are compared, as far as the scans show them.
std::vector<double> misfits_of(const std::vector<Turn>& turns, const InputConfig& input) {
  constexpr double kFloor = radians(3);
  std::vector<double> misfits;
  for (Turn turn : turns) {
    const Eigen::Matrix3d seen = turn.scans.information.bottomRightCorner<3, 3>();
    if (seen.isZero(0)) continue;
    const Eigen::Matrix3d sensor_from_imu =
        (turn.body_from_sensor.inverse() * rotation_of(input.imu_rotation)).linear();
    for (ImuSample& sample : turn.imu)
      sample.turn_rate = sensor_from_imu * sample.turn_rate * unit_or_one(input.gyro_unit);
    const Pose gyro = turn_between(turn.imu, turn.scans.from->time(), turn.scans.to->time());
    const Pose scans(turn.scans.motion.linear());
    const auto size_of = [&](const Pose& to, const Pose& from) {
      const Vector3 change = difference(to, from).tail<3>();
      return std::sqrt(std::max(change.dot(seen * change), 0.0) / seen.diagonal().maxCoeff());
    };
    const double size = size_of(scans, Pose::Identity());
    const double misfit = std::min(size_of(gyro, scans) / (size + kFloor), kMisfit.most);
    if (size > kFloor / 2 || misfit > kMisfit.contradictory) misfits.push_back(misfit);
  }
  return misfits;
}

// Returns whether there are any readings.
bool check_magnitudes(Inspection& inspection) {
  constexpr double kOneG = 9.80665;
  constexpr double kFastestUsualTurn = 12;  // rad/s
  std::vector<double> forces;
  std::vector<double> rates;
  for (const SampledFrame* anchor : inspection.anchors()) {
    for (const ImuSample& sample : anchor->raw().frame.imu) {
      if (!std::isfinite(sample.acceleration.norm() + sample.turn_rate.norm())) continue;
      forces.push_back(sample.acceleration.norm());
      rates.push_back(sample.turn_rate.norm());
    }
  }
  InputConfig& input = inspection.input;
  const double force = percentile(forces, 0.5);
  for (const auto& [unit, name] : {std::pair(kOneG, "g"), {kOneG / 1000, "thousandths of g"}}) {
    if (input.accelerometer_unit != 0 || std::abs(force * unit / kOneG - 1) > 0.25) continue;
    input.accelerometer_unit = unit;
    inspection.report(Finding::Kind::convention,
                      fmt::format("the accelerometer counts in {}", name),
                      fmt::format("input.accelerometer_unit={:g}", unit));
  }
  if (input.gyro_unit == 0 && percentile(rates, 0.5) > kFastestUsualTurn) input.gyro_unit = kDegree;
  return !forces.empty();
}

Hypotheses imu_hypotheses(const Inspection& inspection) {
  Hypotheses all{{inspection.input}};
  if (inspection.given.gyro_unit == 0)
    vary(all, std::array{inspection.input.gyro_unit == 0 ? kDegree : 1},
         [](InputConfig& input, double unit) { input.gyro_unit = unit; });
  if (inspection.given.imu_rotation.empty())
    vary(
        all, std::span(axis_rotations()).subspan(1),
        [](InputConfig& input, const std::vector<double>& angles) { input.imu_rotation = angles; });
  return all;
}

}  // namespace

bool check_imu(Inspection& inspection, Clips& clips) {
  const bool has_readings = check_magnitudes(inspection);
  if (!has_readings && !inspection.log.hints.is_imu_unplaced) return false;
  InputConfig& input = inspection.input;
  const InputConfig& given = inspection.given;
  std::vector<Turn> turns = turns_in(clips.some(), input);
  if (raises_doubt(misfits_of(turns, input))) turns = turns_in(clips.all(), input);
  const Judgement judgement = judge(
      imu_hypotheses(inspection), [&](const InputConfig& each) { return misfits_of(turns, each); });
  input = judgement.better.value_or(input);

  if (given.gyro_unit == 0 && input.gyro_unit == kDegree)
    inspection.report(Finding::Kind::repaired, "the IMU's gyro counts in degrees a second",
                      fmt::format("input.gyro_unit={:g}", kDegree));
  if (input.imu_rotation != given.imu_rotation)
    inspection.report(Finding::Kind::repaired, "the IMU turns about other axes than its frame says",
                      fmt::format("input.imu_rotation={}", fmt::join(input.imu_rotation, ",")));
  if (judgement.is_contradicted && !judgement.better) {
    input.ignores_imu = given.imu_rotation.empty();
    inspection.report(
        Finding::Kind::unsettled,
        fmt::format("the IMU's gyro and the scans disagree on how the sensor turns{}",
                    input.ignores_imu ? ", so the IMU is not used" : ""),
        "Are its mount and clock right? With input.imu_rotation set, it is used all the same");
    return false;
  }
  const bool is_confirmed =
      misfits_of(turns, input).size() >= 2 && (judgement.better || !judgement.is_doubted);
  if (!inspection.log.hints.is_imu_unplaced || !given.imu_rotation.empty()) return is_confirmed;
  input.ignores_imu = !is_confirmed;
  if (is_confirmed) {
    inspection.report(
        Finding::Kind::convention, "tf does not place the IMU, but its turns agree with the scans'",
        fmt::format(
            "input.imu_rotation={}",
            fmt::join(input.imu_rotation.empty() ? axis_rotations().front() : input.imu_rotation,
                      ",")));
  } else {
    inspection.report(
        Finding::Kind::unsettled,
        "tf does not place the IMU, and the scans do not show its axes, so it is not used",
        "Set input.imu_rotation to how it is turned from the range sensor");
  }
  return is_confirmed;
}

}  // namespace cenote
