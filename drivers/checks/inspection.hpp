#pragma once

#include "cenote/drivers/checks/finding.hpp"
#include "cenote/drivers/checks/hypotheses.hpp"
#include "cenote/drivers/checks/scan_motion.hpp"

namespace cenote {

/// What the checks of one log share. Each fills in some of `input`, but nothing that is `given`.
struct Inspection {
  Log& log;
  const InputConfig given;
  /// Its odometry's format is on top of the given one, which the sample has been read in.
  InputConfig input;
  LogSample sample;
  std::vector<Finding> findings = {};

  const std::vector<const SampledFrame*>& anchors() const { return sample.anchors(); }
  bool has_odometry() const;
  void report(Finding::Kind kind, const std::string& cause, const std::string& setting);
};

// The checks, in the order in which they are made.

/// Are the scans a plausible size in metres?
void check_scan_unit(Inspection& inspection);
/// Do the points lie around the sensor, or stay put in the world as it moves?
void check_cloud_frame(Inspection& inspection);
/// The ways in which the odometry and the mount might be meant.
Hypotheses odometry_hypotheses(const Inspection& inspection);
/// Does the odometry move as the scans do?
void check_odometry(Inspection& inspection, Clips& clips);
/// Does the gyro turn as they do? Returns whether it has been seen to.
bool check_imu(Inspection& inspection, Clips& clips);
/// Do the odometry, the accelerometer and the floor agree on which way is up?
void check_gravity(Inspection& inspection, bool is_gyro_confirmed);
/// Did a scan that gives no times take a whole turn?
void check_sweep(Inspection& inspection);
/// Does something nearby go wherever the sensor does?
void check_own_body(Inspection& inspection, Clips& clips);

}  // namespace cenote
