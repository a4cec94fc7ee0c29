#include "cenote/drivers/checks/check_log.hpp"

#include <fmt/core.h>

#include "cenote/drivers/checks/inspection.hpp"
#include "cenote/drivers/files/config.hpp"
#include "cenote/drivers/files/diagnostics.hpp"

namespace cenote {
namespace {

// Those that differ in one way, since each costs a look at the scans.
std::vector<InputConfig> simple_readings(const Hypotheses& hypotheses) {
  std::vector<InputConfig> readings;
  for (const Hypothesis& each : hypotheses) {
    if (each.changes == 1) readings.push_back(each.input);
  }
  return readings;
}

PoseFormat combined(PoseFormat given, const PoseFormat& found) {
  if (given.unit == 0) given.unit = found.unit;
  if (!given.has_w_first) given.has_w_first = found.has_w_first;
  if (!given.is_inverted) given.is_inverted = found.is_inverted;
  given.repairs_jumps = given.repairs_jumps && found.repairs_jumps;
  return given;
}

}  // namespace

std::optional<Finding> join_clocks(const LogHints& hints, InputConfig& input) {
  const double difference = hints.logged_clock_difference;
  if (!input.is_checked || !input.odometry_clock.empty() ||
      std::abs(difference) < kLongestLoggingDelay)
    return std::nullopt;
  input.odometry_clock = {difference};
  return Finding{
      Finding::Kind::repaired,
      "the odometry and the scans are stamped by different clocks, which the times of logging join",
      fmt::format("input.odometry_clock={:.3f}", difference)};
}

bool Inspection::has_odometry() const {
  return std::ranges::any_of(
      anchors(), [&](const SampledFrame* each) { return each->sensor_pose(input).has_value(); });
}

void Inspection::report(Finding::Kind kind, const std::string& cause, const std::string& setting) {
  findings.push_back({kind, cause, setting});
}

std::vector<Finding> check_log(Log& log) {
  if (!log.input.is_checked || !log.has_scans) return {};
  const InputConfig given = log.input;
  const std::optional<Finding> clocks = join_clocks(log.hints, log.input);
  Inspection inspection{log, given, log.input, LogSample(log, log.input)};
  inspection.input.odometry = {};
  if (clocks) inspection.findings.push_back(*clocks);

  check_scan_unit(inspection);
  check_cloud_frame(inspection);
  Clips clips(inspection.sample, inspection.input,
              simple_readings(odometry_hypotheses(inspection)));
  check_odometry(inspection, clips);
  check_gravity(inspection, check_imu(inspection, clips));
  check_sweep(inspection);
  check_own_body(inspection, clips);

  log.input = inspection.input;
  log.input.odometry = combined(given.odometry, inspection.input.odometry);
  return std::move(inspection.findings);
}

void announce(const Log& log, const std::vector<Finding>& findings) {
  for (const std::string& warning : log.warnings) warn_once(warning);
  for (const std::string& each : log.notes) note(each);
  for (const Finding& finding : findings) announce(finding);
}

}  // namespace cenote
