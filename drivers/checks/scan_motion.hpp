#pragma once

#include <deque>

#include "cenote/drivers/checks/log_sample.hpp"
#include "cenote/drivers/checks/scan_target.hpp"

namespace cenote {

/// How the sensor moved between two frames, by their scans alone.
struct ScanMotion {
  const SampledFrame* from;
  const SampledFrame* to;
  Pose motion;  ///< in the sensor's frame at `from`
  Matrix6 information;
  double resolution;

  /// How far off their surfaces another motion would put the points (m, RMS). So it counts nothing
  /// that the scans cannot tell, such as a shift along a corridor.
  double gap_to(const Pose& other) const;
  /// That gap, over the size of the motion.
  double misfit_of(const Pose& other) const;
  bool is_still() const { return gap_to(Pose::Identity()) < resolution / 2; }
};

/// Motions from one frame to ever later ones. It is never empty.
using Clip = std::vector<ScanMotion>;

/// Measures clips as they are asked for.
class Clips {
 public:
  /// The points are read as `input` says. Where the scans are too far apart to be matched from
  /// nothing, each of the `readings` of the odometry is tried as a start.
  Clips(LogSample& sample, InputConfig input, std::vector<InputConfig> readings);

  /// Enough of them for a log that raises no doubt, if it has that many.
  const std::vector<Clip>& some();
  const std::vector<Clip>& all();
  /// Anchors whose next scan fitted them from no start.
  size_t failures() const { return failures_; }

 private:
  std::optional<ScanMotion> measure(const SampledFrame& anchor, const ScanTarget& target,
                                    const SampledFrame& later, const Clip& so_far) const;
  void measure_next();

  LogSample& sample_;
  InputConfig input_;
  std::vector<InputConfig> readings_;
  std::deque<const SampledFrame*> waiting_;  // anchors
  std::vector<Clip> clips_;
  size_t failures_ = 0;
};

/// The sensor's motion by the odometry, as `input` reads it.
std::optional<Pose> odometry_between(const SampledFrame& from, const SampledFrame& to,
                                     const InputConfig& input);

}  // namespace cenote
