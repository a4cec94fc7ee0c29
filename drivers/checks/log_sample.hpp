#pragma once

#include <map>

#include "cenote/drivers/files/log.hpp"

namespace cenote {

/// One frame of a log, thinned, that can be read again in any way.
class SampledFrame {
 public:
  SampledFrame(size_t index, RawFrame raw);

  size_t index() const { return index_; }
  const RawFrame& raw() const { return raw_; }
  /// The middle of its sweep (s).
  double time() const { return time_; }
  /// For each hit, if the log gives them no times; see `phases_by_azimuth`.
  const std::vector<float>& phases() const { return phases_; }
  /// With all of its IMU's readings, and not de-skewed.
  Frame read_as(const InputConfig& input) const;
  /// The sensor's pose by the odometry, if there is any.
  std::optional<Pose> sensor_pose(const InputConfig& input) const;

 private:
  size_t index_;
  double time_;
  RawFrame raw_;
  std::vector<float> phases_;
  RawFrame bare_;  // with no points or readings
};

/// Thins a frame to what the checks need.
RawFrame thinned_for_checks(RawFrame raw);

/// The frames of a log that the checks have asked for. Each is read once.
class LogSample {
 public:
  /// `how` gives the format and the clock of the odometry.
  LogSample(Log& log, InputConfig how);

  /// Frames from all along the log that can be matched, in order.
  const std::vector<const SampledFrame*>& anchors() const { return anchors_; }
  /// The first frame of the same sensor that is at least `count` later. Null if there is none.
  const SampledFrame* after(const SampledFrame& frame, size_t count);
  /// Null if it is damaged, nearly empty or a sonar's.
  const SampledFrame* at(size_t index);

 private:
  Log& log_;
  InputConfig how_;
  std::map<size_t, std::optional<SampledFrame>> frames_;
  std::vector<const SampledFrame*> anchors_;
};

}  // namespace cenote
