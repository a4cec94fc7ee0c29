#include "cenote/filter/internal/inertial/imu_history.hpp"

#include <algorithm>
#include <numeric>

#include "cenote/filter/internal/inertial/config.hpp"

namespace cenote {

// A sensor at the end of its range keeps giving its largest value, while its other axes move on.
bool ImuHistory::is_clipped(const ImuSample& next, Vector3 ImuSample::*part, double least) const {
  constexpr size_t kRepeats = 2;  // since coarse steps repeat once by chance
  if (readings_.size() < kRepeats || (next.*part - readings_.back().sample.*part).norm() < 1e-4)
    return false;
  for (int axis = 0; axis < 3; ++axis) {
    const double size = std::abs((next.*part)[axis]);
    const auto excess = [&](const Reading& each) {
      return std::abs((each.sample.*part)[axis]) - size;
    };
    if (size > least &&
        std::ranges::all_of(std::span(readings_).last(kRepeats),
                            [&](const Reading& each) { return std::abs(excess(each)) < 1e-6; }) &&
        std::ranges::all_of(readings_,
                            [&](const Reading& each) { return excess(each) < 0.01 * size; }))
      return true;
  }
  return false;
}

void ImuHistory::add(std::span<const ImuSample> samples, double frame_time) {
  const bool has_clock_gone_back =
      !readings_.empty() && readings_.back().sample.time > frame_time + kImuNoise.kept_seconds;
  if (has_clock_gone_back) readings_.clear();
  for (const ImuSample& sample : samples) {
    if (std::isfinite(sample.time + sample.turn_rate.sum() + sample.acceleration.sum()) &&
        sample.time < frame_time + kImuNoise.kept_seconds &&
        (readings_.empty() || sample.time > readings_.back().sample.time))
      add(sample);
  }
  const size_t old = first_after(frame_time - kImuNoise.kept_seconds);
  if (old > 1) readings_.erase(readings_.begin(), readings_.begin() + (old - 1));
}

void ImuHistory::add(const ImuSample& sample) {
  Reading reading{sample};
  if (!readings_.empty()) {
    const ImuSample& last = readings_.back().sample;
    reading.is_gyro_clipped =
        is_clipped(sample, &ImuSample::turn_rate, kImuNoise.least_clipped_rate);
    reading.is_accelerometer_clipped =
        is_clipped(sample, &ImuSample::acceleration, kImuNoise.least_clipped_acceleration);
    faults_.saturated_readings += reading.is_gyro_clipped || reading.is_accelerometer_clipped;
    if (is_gap(sample.time - last.time)) {
      // A longer one was counted as it began, when the readings first failed to cover a scan.
      faults_.gaps += sample.time - last.time <= kImuNoise.longest_gap ? 1 : 0;
    } else if (readings_.size() > 1) {
      learn_noise(sample);
    }
  }
  readings_.push_back(reading);
}

// Smooth motion hardly shows in a second difference, and white noise has six times its variance.
void ImuHistory::learn_noise(const ImuSample& next) {
  const ImuSample& middle = readings_.back().sample;
  const ImuSample& first = readings_[readings_.size() - 2].sample;
  if (is_gap(middle.time - first.time)) return;
  const double share = std::max(1 / ++count_, std::min(period_ / kImuNoise.memory, 1.0));
  const auto learn = [&](double& variance, Vector3 ImuSample::*part) {
    variance = std::lerp(variance, (first.*part - 2 * middle.*part + next.*part).squaredNorm() / 18,
                         share);
  };
  period_ = std::lerp(period_, (next.time - first.time) / 2, share);
  learn(rate_variance_, &ImuSample::turn_rate);
  learn(acceleration_variance_, &ImuSample::acceleration);
}

bool ImuHistory::is_gap(double seconds) const {
  constexpr double kFewestForAPeriod = 8;
  return seconds > (count_ < kFewestForAPeriod
                        ? kImuNoise.longest_gap
                        : std::max(kImuNoise.gap_periods * period_, kImuNoise.shortest_gap));
}

size_t ImuHistory::first_after(double time) const {
  const auto time_of = [](const Reading& reading) { return reading.sample.time; };
  return std::ranges::upper_bound(readings_, time, {}, time_of) - readings_.begin();
}

bool ImuHistory::covers(double from, double to) const {
  const double longest = kImuNoise.longest_gap;
  if (to < from) std::swap(from, to);
  if (readings_.empty() || from < first_time() - longest / 2 ||
      to > readings_.back().sample.time + longest / 2)
    return false;
  for (size_t i = std::max<size_t>(first_after(from), 1);
       i < readings_.size() && readings_[i - 1].sample.time < to; ++i) {
    if (readings_[i].sample.time - readings_[i - 1].sample.time > longest) return false;
  }
  return true;
}

// Readings are interpolated, and held beyond either end.
ImuInterval ImuHistory::interval_at(double middle, double seconds) const {
  const size_t next = first_after(middle);
  const Reading& after = readings_[std::min(next, readings_.size() - 1)];
  const ImuSample& before = readings_[std::max<size_t>(next, 1) - 1].sample;
  const double span = after.sample.time - before.time;
  const double share = span > 0 ? (middle - before.time) / span : 0;
  ImuInterval interval{seconds, (1 - share) * before.turn_rate + share * after.sample.turn_rate,
                       (1 - share) * before.acceleration + share * after.sample.acceleration};

  const double unread = span > 0 ? span : 4 * std::abs(middle - before.time);
  const double gap = is_gap(unread) ? unread : 0;
  const auto variance = [&](double measured, double least, double gap_error, double clipped_size) {
    return std::abs(seconds) *
           (std::max(measured * period_, square(least)) + square(gap_error * gap) * gap +
            square(clipped_size) * kImuNoise.clipped_seconds);
  };
  const double rate = interval.turn_rate.norm();
  interval.turn_variance =
      variance(rate_variance_, std::hypot(kImuNoise.least_gyro, kImuNoise.gyro_scale * rate),
               kImuNoise.gap_turn_rate, after.is_gyro_clipped ? rate / 2 : 0);
  interval.velocity_variance =
      variance(acceleration_variance_, kImuNoise.least_accelerometer, kImuNoise.gap_acceleration,
               after.is_accelerometer_clipped ? interval.acceleration.norm() / 2 : 0);
  return interval;
}

std::vector<ImuInterval> ImuHistory::between(double from, double to) const {
  const auto [first, last] = std::minmax(from, to);
  std::vector<double> cuts{first};
  for (size_t i = first_after(first); i < readings_.size() && readings_[i].sample.time < last; ++i)
    cuts.push_back(readings_[i].sample.time);
  cuts.push_back(last);
  if (to < from) std::ranges::reverse(cuts);
  std::vector<ImuInterval> intervals;
  for (size_t i = 1; i < cuts.size(); ++i)
    intervals.push_back(interval_at(std::midpoint(cuts[i - 1], cuts[i]), cuts[i] - cuts[i - 1]));
  return intervals;
}

}  // namespace cenote
