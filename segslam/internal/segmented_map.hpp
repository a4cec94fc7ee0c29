#pragma once

#include "cenote/filter/internal/particle_filter.hpp"
#include "cenote/segslam/map_sample.hpp"

namespace cenote {

/// A stretch of the run. Its frame is the world as it was believed to be when the stretch began, so
/// that segments start out on one voxel grid.
struct Segment {
  Pose start;                       ///< the pose before its first scan, common to all versions
  std::vector<Pose> path;           ///< the best estimate for each scan
  std::vector<Keyframe> keyframes;  ///< placed along `path`
  std::vector<Particle> versions;   ///< every particle, as it ended the segment
  std::vector<double> weights;      ///< of the versions
};

/// What the filter has made of the run since its restart at `start`.
Segment segment_of(const ParticleFilter& filter, const Pose& start, size_t first_scan);

/// The closed segments, in order of time. One version from each makes a trajectory, so N particles
/// and S segments hold N^S of them.
class SegmentedMap {
 public:
  SegmentedMap(uint64_t seed, double sample_range) : seed_(seed), sample_range_(sample_range) {}

  void add(Segment segment);
  const std::vector<Segment>& segments() const { return segments_; }

  /// Draws a particle for each sample, then a version of each of the last `depth` segments. Samples
  /// are placed so that the robot is at `world_from_body` in all of them.
  std::vector<MapSample> draw_samples(ParticleFilter& filter, const Pose& open_start,
                                      const Pose& world_from_body, size_t count, size_t depth);

 private:
  std::vector<size_t> draw_versions(size_t segment, size_t count) const;

  uint64_t seed_;
  double sample_range_;
  std::vector<Segment> segments_;
  size_t oldest_traced_ = 0;
};

}  // namespace cenote
