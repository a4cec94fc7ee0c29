#pragma once

#include <span>

#include "cenote/core/frame.hpp"

namespace cenote {

class Archive;

/// What an IMU reads over a short time.
struct ImuInterval {
  double seconds = 0;  ///< negative if it leads back in time
  Vector3 turn_rate = Vector3::Zero();
  Vector3 acceleration = Vector3::Zero();
  double turn_variance = 0;      ///< rad² that its errors add
  double velocity_variance = 0;  ///< (m/s)², likewise
};

/// Counts of what has gone wrong with an IMU.
struct ImuFaults {
  size_t gaps = 0;
  size_t saturated_readings = 0;
  size_t overruled_scans = 0;  ///< that fitted the map only far from where the IMU put them
};

/// The last few seconds of an IMU's readings, and how far they can be trusted.
class ImuHistory {
 public:
  /// Takes the samples that are finite, and later than any so far.
  void add(std::span<const ImuSample> samples, double frame_time);

  /// Whether it has readings all the way between two times, but for short gaps.
  bool covers(double from, double to) const;
  /// The way from one time to another, cut at each reading. It must cover them.
  std::vector<ImuInterval> between(double from, double to) const;
  double first_time() const { return readings_.front().sample.time; }

  ImuFaults& faults() { return faults_; }
  const ImuFaults& faults() const { return faults_; }

  void archive(Archive& archive);

 private:
  struct Reading {
    ImuSample sample;
    bool is_gyro_clipped = false;
    bool is_accelerometer_clipped = false;
  };

  void add(const ImuSample& sample);
  void learn_noise(const ImuSample& next);
  bool is_clipped(const ImuSample& next, Vector3 ImuSample::*part, double least) const;
  bool is_gap(double seconds) const;
  size_t first_after(double time) const;
  ImuInterval interval_at(double middle, double seconds) const;

  std::vector<Reading> readings_;
  double period_ = 0;  // s
  // Of one reading, along one axis.
  double rate_variance_ = 0;
  double acceleration_variance_ = 0;
  double count_ = 0;  // of the readings that those were learnt from
  ImuFaults faults_;
};

}  // namespace cenote
