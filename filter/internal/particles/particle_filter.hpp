#pragma once

#include "cenote/core/internal/random.hpp"
#include "cenote/filter/internal/odometry/fix_filter.hpp"
#include "cenote/filter/internal/odometry/motion_model.hpp"
#include "cenote/filter/internal/particles/adaptive_count.hpp"
#include "cenote/filter/internal/sensors/submap.hpp"
#include "cenote/match/internal/scan_matcher.hpp"

namespace cenote {

/// Of a match's standard deviation, the share that particles draw. The rest allows for errors in
/// the map, which their maps already have their own of.
constexpr double kDrawnShare = 0.5;

Vector6 standard_normal(Random random);

struct Particle {
  Pose map_from_body;
  Submap submap;
  size_t topology = 0;  ///< which of the filter's starting maps it drew
  double log_weight = 0;
  size_t parent = 0;  ///< its index after the previous update
};

void transfer(Archive& archive, Particle& particle);

/// The heaviest particle's thorough match of a scan, which all the others start from.
struct InitialMatch {
  Step step;
  PosePrior prior;
  Alignment alignment;

  /// The step as the scan has corrected it.
  Pose motion() const;
  /// Takes the step as it was given, and nothing from the scan.
  void fall_back();
  /// Where the step began.
  Pose before() const { return prior.pose * step.motion.inverse(); }
};

struct Estimate {
  Pose map_from_body = Pose::Identity();  ///< the particles' weighted mean
  bool is_keyframe = false;
  Matrix6 covariance = Matrix6::Zero();  ///< of a keyframe, given the one before
};

/// A Rao-Blackwellized particle filter: each particle is a pose and a map of its own.
class ParticleFilter {
 public:
  struct Start {
    Octree map;
    double probability = 1;
  };

  ParticleFilter(const FilterConfig& config, uint64_t seed);

  /// Puts every particle at one pose, in a copy of a map that it draws, and forgets their paths.
  void restart(const std::vector<Start>& starts, const Pose& map_from_body);
  /// Forgets the particles' paths and keyframes, but not their poses and maps.
  void forget_paths();
  /// Makes the next scan a keyframe that nothing precedes.
  void forget_keyframe() { last_keyframe_.reset(); }

  InitialMatch initial(const Step& step, const Observation& observation) const;
  Estimate update(const InitialMatch& initial,
                  const std::shared_ptr<const Observation>& observation,
                  const TimeBudget& budget = TimeBudget());
  /// For a sonar: draws from the step and weighs by casting. Every scan is a keyframe.
  Estimate update_by_casting(const Step& step,
                             const std::shared_ptr<const Observation>& observation,
                             const std::optional<FixCorrection>& fix, const TimeBudget& budget);
  /// Adds outside evidence to the log-weight of every particle of one topology.
  void reward(size_t topology, double log_likelihood);

  std::vector<Particle>& particles() { return particles_; }
  const std::vector<Particle>& particles() const { return particles_; }
  const Particle& heaviest() const;
  std::vector<double> weights() const;
  /// For each update since the restart, the weighted mean over the particles' ancestors. Averaging
  /// removes most of the noise that any one particle has drawn.
  std::vector<Pose> mean_path() const;

  void archive(Archive& archive);

 private:
  // Between keyframes all particles take the same steps, so only those are kept.
  struct Generation {
    std::vector<Pose> poses;
    std::vector<size_t> parents;
    std::vector<Pose> later_steps;
  };

  void follow(const Pose& motion);
  bool is_keyframe(const Observation& observation) const;
  bool has_moved_on(const Observation& observation) const;
  Matrix6 propose_and_weigh(const InitialMatch& initial, const Observation& observation,
                            const TimeBudget& budget);
  /// Drops the particles that there is no time for.
  void weigh_in_time(const TimeBudget& budget, size_t scan,
                     const std::function<void(Particle&, Random)>& weigh);
  void resample_and_insert(const TimeBudget& budget, size_t scan,
                           const std::function<void(Particle&)>& insert);
  bool is_adaptive() const { return config_.adaptive || config_.time_budget_ms > 0; }
  size_t next_count(std::span<const double> weights) const;
  std::vector<Pose> poses() const;
  Pose mean() const;
  void record();

  FilterConfig config_;
  uint64_t seed_;
  uint64_t restarts_ = 0;
  std::vector<Particle> particles_;
  std::vector<Generation> history_;
  std::optional<Pose> last_keyframe_;
  std::vector<Pose> mounts_;  // of the sensors that have had a keyframe here
  int scans_since_keyframe_ = 0;
  Vector6 odometry_variance_ = Vector6::Zero();  // since the last keyframe
  // What a sonar's beams are cast in. The particles differ by less than a voxel, so they share it.
  std::optional<Octree> echoes_;
  double affordable_ = 0;  // particles, going by the latest updates under a time budget
};

}  // namespace cenote
