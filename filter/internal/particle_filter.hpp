#pragma once

#include "cenote/filter/internal/motion_model.hpp"
#include "cenote/filter/internal/submap.hpp"
#include "cenote/match/internal/scan_matcher.hpp"

namespace cenote {

struct Particle {
  Pose map_from_body;
  Submap submap;
  double log_weight = 0;
  size_t parent = 0;  ///< its index after the previous update
};

struct Estimate {
  Pose map_from_body = Pose::Identity();  ///< the particles' weighted mean
  Alignment alignment;                    ///< of the heaviest particle
  bool is_keyframe = false;
};

/// A Rao-Blackwellized particle filter: each particle is a pose and a map of its own.
class ParticleFilter {
 public:
  ParticleFilter(const FilterConfig& config, uint64_t seed);

  /// Puts every particle at one pose in a copy of one map, and forgets their paths.
  void restart(const Octree& map, const Pose& map_from_body);

  Estimate update(const Step& step, const std::shared_ptr<const Observation>& observation);

  std::vector<Particle>& particles() { return particles_; }
  const std::vector<Particle>& particles() const { return particles_; }
  std::vector<double> weights() const;
  /// For each update since the restart, the weighted mean over the particles' ancestors. Averaging
  /// removes most of the noise that any one particle has drawn.
  std::vector<Pose> mean_path() const;

 private:
  struct Generation {
    std::vector<Pose> poses;
    std::vector<size_t> parents;
  };

  Alignment propose_and_weigh(const Step& step, const Observation& observation);
  bool is_keyframe(const Estimate& estimate) const;
  void resample_and_insert(const std::shared_ptr<const Observation>& observation, bool insert);
  Pose mean() const;
  void record();

  FilterConfig config_;

  uint64_t seed_;
  std::vector<Particle> particles_;
  std::vector<Generation> history_;
  std::optional<Pose> last_keyframe_;
  int scans_since_keyframe_ = 0;
};

}  // namespace cenote
