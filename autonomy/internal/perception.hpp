#pragma once

#include "cenote/autonomy/internal/no_returns.hpp"

namespace cenote {

/// Learns a robot's sensors from its scans, and adds to each scan the beams that met nothing.
class Perception {
 public:
  explicit Perception(const ExplorerConfig& config);

  /// Adds the frame's no-return beams. Call it before SLAM takes the frame.
  void complete(Frame& frame, Slam& slam);
  Sensing sensing(double elapsed) const;

  void archive(Archive& archive);

 private:
  /// The index of the frame's sensor; nothing for a sensor whose mount keeps moving, or that has
  /// yet to see anything.
  std::optional<size_t> sensor_of(const Frame& frame);
  void stop_at_obstacles(Frame& frame, const Pose& world_from_body, const Octree& map) const;

  ExplorerConfig config_;
  Sensing sensing_;
  // These three have one entry for each sensor.
  std::vector<LearntPattern> patterns_;
  std::vector<NoReturnModel> no_returns_;
  std::vector<uint64_t> last_frames_;
  uint64_t frames_ = 0;
  std::optional<Pose> last_odometry_;
  std::optional<Pose> last_tracked_;  // in the track frame, one frame before SLAM's latest
};

}  // namespace cenote
