#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "cenote/core/internal/random.hpp"
#include "cenote/filter/internal/odometry/odometry_calibration.hpp"
#include "cenote/filter/internal/particles/adaptive_count.hpp"
#include "cenote/filter/internal/particles/drift_model.hpp"
#include "cenote/filter/internal/particles/keyframe_selector.hpp"
#include "cenote/filter/internal/particles/particle_filter.hpp"

namespace cenote {

class MappingFilter;

/// One hypothesis of the pose and the map.
struct Particle {
  Pose map_from_body;
  Submap submap;
  size_t topology = 0;  ///< which of the filter's starting maps it drew
  double log_weight = 0;
  size_t parent = 0;  ///< its index after the previous update
  std::shared_ptr<const OdometryCalibration> calibration = nullptr;  ///< for sparse scans
};
void transfer(Archive& archive, Particle& particle);

struct Estimate {
  Pose map_from_body = Pose::Identity();  ///< the particles' weighted mean
  bool is_keyframe = false;
  KeyframeError error = {};
};

/// The proposal and the sensor model for one scan. A new kind of sensor needs only a new one.
class ScanModel {
 public:
  explicit ScanModel(std::shared_ptr<const Observation> observation)
      : observation_(std::move(observation)) {}
  virtual ~ScanModel() = default;

  const Observation& observation() const { return *observation_; }

  /// Moves the particles. Returns the step if all took the same one; otherwise the scan has to be a
  /// keyframe.
  virtual std::optional<Step> propose(MappingFilter& filter) = 0;
  /// Weighs the particles by a keyframe, and may refine their poses.
  virtual KeyframeError weigh(MappingFilter& filter, const TimeBudget& budget) = 0;
  /// Adds that keyframe to one particle's map.
  virtual void insert(Particle& particle) const = 0;

 protected:
  std::shared_ptr<const Observation> observation_;
};

/// The Rao-Blackwellized particle filter, in which each particle writes a map of its own.
class MappingFilter : public ParticleFilter<Particle> {
 public:
  struct Start {
    Octree map;
    double probability = 1;
  };

  MappingFilter(const FilterConfig& config, uint64_t seed);

  Estimate update(ScanModel& model, const TimeBudget& budget = TimeBudget());

  /// Puts every particle at one pose, in a copy of a map that it draws, and forgets their paths.
  /// A filter of one particle takes the likeliest map.
  void restart(const std::vector<Start>& starts, const Pose& map_from_body);
  /// Forgets the particles' paths and keyframes, but not their poses and maps.
  void forget_paths();
  /// Draws the maps again from new versions of all the scans so far.
  void replace_scans(std::span<const std::shared_ptr<const Observation>> scans);
  /// These two are for a model to call as it weighs a keyframe.
  /// Keeps the heaviest particle alone, for a belief that is one sharp peak.
  void keep_heaviest();
  /// Undoes that: a lone particle is copied to make up the configured count.
  void restore_count();
  /// Adds outside evidence to the log-weight of every particle of one topology.
  void reward(size_t topology, double log_likelihood);

  /// Calls `work` in parallel with each particle's index and its random stream for this scan. Drops
  /// the particles that there is no time for.
  void for_each_in_time(const TimeBudget& budget, size_t scan,
                        const std::function<void(size_t, Random)>& work);

  Random random_for(size_t scan, size_t particle) const {
    return {seed_, Stream::proposal, scan, particle};
  }

  const FilterConfig& config() const { return config_; }
  double resolution() const { return particles_.front().submap.surfaces().resolution(); }
  KeyframeSelector& keyframes() { return keyframes_; }
  DriftModel& drift() { return drift_; }
  /// The evidence that a sonar's beams are cast in. The particles differ by less than a voxel, so
  /// they share it.
  Octree& shared_map() { return shared_map_ ? *shared_map_ : shared_map_.emplace(resolution()); }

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

  void resample_and_insert(const ScanModel& model, const TimeBudget& budget);
  bool is_adaptive() const { return config_.adaptive || config_.time_budget_ms > 0; }
  size_t next_count() const;
  void record();

  FilterConfig config_;
  uint64_t seed_;
  uint64_t restarts_ = 0;
  KeyframeSelector keyframes_;
  DriftModel drift_;
  std::vector<Generation> history_;
  std::optional<Octree> shared_map_;
  bool is_sharp_ = false;  // at this keyframe
  double affordable_ = 0;  // particles, going by the latest updates under a time budget
};

}  // namespace cenote
