#pragma once

#include "cenote/core/frame.hpp"

namespace cenote {

class Archive;

/// A simulated MEMS IMU at the body's origin, with a fixed bias and white noise.
class SimulatedImu {
 public:
  static constexpr double kRate = 200;  ///< Hz

  explicit SimulatedImu(uint64_t seed) : seed_(seed) {}

  /// What the IMU reads for a true motion that ends at `time` (s).
  ImuSample read(const Pose& before, const Pose& after, double duration, double time);

  void archive(Archive& archive);

 private:
  uint64_t seed_;
  uint64_t samples_ = 0;
  Vector3 velocity_ = Vector3::Zero();
};

}  // namespace cenote
