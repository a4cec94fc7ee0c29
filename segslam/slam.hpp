#pragma once

#include "cenote/segslam/closure.hpp"
#include "cenote/segslam/map_sample.hpp"
#include "cenote/segslam/slam_config.hpp"

namespace cenote {

/// Localisation and mapping, one frame at a time. The world's frame is that of the first frame's
/// odometry, or that of a survey. With fixes it becomes theirs, at `finish` if there are scans. The
/// same frames and seed give the same result on any number of threads.
class Slam {
 public:
  /// Throws `InputError` for a setting out of range. Settings left open follow the first frame.
  explicit Slam(const SlamConfig& config);
  Slam(Slam&& other) noexcept;
  Slam& operator=(Slam&& other) noexcept;
  ~Slam();

  /// Returns the new estimate of `world_from_body`.
  Pose update(const Frame& frame);
  /// Brings the latest scans and closures into the pose graph and solves it fully. Call it before
  /// taking the final trajectory and map. More frames may follow.
  void finish();

  const SlamConfig& config() const;
  Pose world_from_body() const;
  /// The covariance of that pose, as `Vector6` orders it, given the start.
  Matrix6 covariance() const;
  /// Takes the smooth frame that tracking works in to the world. It changes only when a loop
  /// closure moves the robot, and `live_map()` is redrawn then too.
  Pose world_from_track() const;

  size_t scan_count() const;
  /// In use now. One is enough while the scans hold the pose in every direction.
  size_t particle_count() const;
  size_t segment_count() const;
  /// Pairs of segments that closures have joined.
  size_t loop_closure_count() const;
  /// Every match that entered the pose graph, and every search that was refused.
  std::vector<Closure> closures() const;
  /// The scans at which tracking was lost and a new segment began.
  std::vector<size_t> losses() const;

  /// Parts of the run that no closure has joined since a loss. Their places relative to each other
  /// are guesses, so `global_map()` holds only the largest.
  size_t island_count() const;

  /// The map to navigate by. It holds every keyframe, and every scan for as long as it is asked for
  /// often. A large one takes up a closure some scans late, so that no update has to wait for it.
  const Octree& live_map();
  /// Draws `count` maps that the belief allows, each of the open segment and `depth` others. The
  /// robot is at `world_from_body()` in all of them.
  std::vector<MapSample> map_samples(size_t count, size_t depth);

  /// The best estimate of every scan's pose, with hindsight.
  Trajectory trajectory() const;
  /// Evidence and surfaces of all keyframes, traced where the pose graph puts them.
  Octree global_map() const;
  /// The landmarks that have been identified, where that trajectory puts them.
  std::vector<Landmark> landmarks() const;

 private:
  friend class Belief;
  friend class SlamArchive;
  class State;

  void start_from(const Frame& first);

  std::unique_ptr<State> state_;
};

}  // namespace cenote
