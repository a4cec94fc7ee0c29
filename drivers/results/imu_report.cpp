#include "cenote/drivers/results/imu_report.hpp"

#include <fmt/core.h>

#include <utility>

#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/filter/internal/odometry/inertial_odometry.hpp"

namespace cenote {

void ImuWarnings::check(const InertialOdometry& odometry, size_t scan) {
  const ImuFaults& faults = odometry.faults();
  const std::array kinds{
      std::pair(faults.gaps, "has a gap in its readings"),
      std::pair(faults.saturated_readings, "is saturated, at the end of its range"),
      std::pair(faults.overruled_scans, "disagrees with the scans")};
  for (size_t i = 0; i < kinds.size(); ++i) {
    if (kinds[i].first == 0 || std::exchange(has_warned_[i], true)) continue;
    warn(fmt::format(
        "near scan {}, the IMU {}. Wherever that happens, tracking leans on the scans and is less "
        "accurate; summary.json has the count",
        scan, kinds[i].second));
  }
}

Facts imu_facts(const InertialOdometry& odometry, bool has_odometry) {
  if (!odometry.has_started()) return {};
  const InertialState state = odometry.state();
  const Pose body_from_imu = state.imu_from_body.inverse();
  const ImuFaults& faults = odometry.faults();
  Facts facts{
      {"imu_time_offset_s", state.time_offset},
      {"imu_rotation_degrees", list_of(Vector3(degrees(1) * euler_angles_of(body_from_imu)))},
      {"imu_position_m", list_of(Vector3(body_from_imu.translation()))},
      {"gyro_bias", list_of(state.gyro_bias)},
      {"accelerometer_bias", list_of(state.accelerometer_bias)},
      {"imu_gaps", faults.gaps},
      {"imu_saturated_readings", faults.saturated_readings},
      {"imu_overruled_scans", faults.overruled_scans}};
  if (has_odometry) facts.emplace_back("odometry_scale", state.odometry_scale);
  return facts;
}

}  // namespace cenote
