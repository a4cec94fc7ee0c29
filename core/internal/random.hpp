#pragma once

#include <cmath>
#include <cstdint>
#include <utility>

namespace cenote {

/// What a stream is for. Two purposes never share numbers, even under one seed.
enum class Stream : uint64_t {
  proposal,
  resampling,
  map_sample,
  topology,
  throwaway,
  rrt,
  cave,
  start,
  odometry,
  sensor,
  test,
  budget,
  localization,
  heading,
  regions,
  consistency,
  fix,
  radio,
  member,
  ranging,
  landmarks,
  imu,
  rooms,
  trial,
  drift,
  walkers
};

/// A SplitMix64 stream named by its keys, so that no result depends on which thread draws first.
/// The distributions are ours because the standard library's differ between implementations.
class Random {
 public:
  Random(uint64_t seed, Stream stream, uint64_t step = 0, uint64_t item = 0) : state_(seed) {
    for (const uint64_t key : {static_cast<uint64_t>(stream), step, item}) state_ = bits() + key;
  }

  uint64_t bits() {
    uint64_t mixed = state_ += 0x9e3779b97f4a7c15;
    mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
    return mixed ^ (mixed >> 31);
  }

  /// A uniform draw in [low, high).
  double uniform(double low = 0, double high = 1) {
    return low + (high - low) * static_cast<double>(bits() >> 11) * 0x1p-53;
  }

  /// A uniform draw in [0, count).
  size_t index(size_t count) { return bits() % count; }

  /// Standard normal, by Marsaglia's polar method.
  double normal() {
    if (std::exchange(has_spare_, false)) return spare_;
    while (true) {
      const double x = uniform(-1, 1);
      const double y = uniform(-1, 1);
      const double squared = x * x + y * y;
      if (squared >= 1 || squared == 0) continue;
      const double scale = std::sqrt(-2 * std::log(squared) / squared);
      spare_ = y * scale;
      has_spare_ = true;
      return x * scale;
    }
  }

 private:
  uint64_t state_;
  double spare_ = 0;
  bool has_spare_ = false;
};

}  // namespace cenote
