#pragma once

#include "cenote/segslam/map_sample.hpp"
#include "cenote/segslam/slam_config.hpp"

namespace cenote {

/// Localisation and mapping, one frame at a time. The world's frame is that of the first frame's
/// odometry. The same frames and seed give the same result on any number of threads.
class Slam {
 public:
  /// Throws `InputError` for a setting out of range. Settings left open follow the first frame.
  explicit Slam(const SlamConfig& config);
  Slam(Slam&& other) noexcept;
  Slam& operator=(Slam&& other) noexcept;
  ~Slam();

  /// Returns the new estimate of `world_from_body`.
  Pose update(const Frame& frame);

  const SlamConfig& config() const;
  Pose world_from_body() const;
  size_t segment_count() const;

  /// The map to navigate by. It holds every keyframe, and each scan after which it was asked for.
  const Octree& live_map();
  /// Draws `count` maps that the belief allows, each of the open segment and `depth` before it. The
  /// robot is at `world_from_body()` in all of them. Needs at least one update.
  std::vector<MapSample> map_samples(size_t count, size_t depth);

  /// The best estimate of every scan's pose, with hindsight.
  Trajectory trajectory() const;
  /// Evidence and surfaces of all keyframes along `trajectory()`.
  Octree global_map() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace cenote
