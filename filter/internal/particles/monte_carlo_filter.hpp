#pragma once

#include "cenote/core/internal/random.hpp"
#include "cenote/filter/internal/odometry/motion_model.hpp"
#include "cenote/filter/internal/particles/particle_filter.hpp"

namespace cenote {

/// A pose with its own idea of the odometry's bias, so that the particles spread as fast as the
/// error grows where there is nothing to see.
struct BiasedParticle {
  Pose map_from_body;
  double scale_bias = 0;
  double heading_bias = 0;  ///< rad for each metre
  double log_weight = 0;
};

/// Monte Carlo localisation in a map that does not change.
class MonteCarloFilter : public ParticleFilter<BiasedParticle> {
 public:
  struct Spread {
    double shift = 0;  ///< m, RMS from the mean
    double turn = 0;   ///< rad
  };

  MonteCarloFilter(const FilterConfig& config, Motion motion, double resolution)
      : config_(config), mask_(mask_of(motion)), resolution_(resolution) {}

  /// Starts afresh. The count may shrink from there, and grow back.
  void scatter(int count, const std::function<Pose(Random&)>& draw, Random random);
  void move(const Step& step, Random random);
  /// Weighs the particles by their indices, and resamples when that is due.
  void update(const std::function<double(size_t)>& log_likelihood, Random random);

  /// The mean and the spread of a few hundred draws, which is quick for any count.
  Pose sample_mean() const;
  Spread spread() const;

 private:
  BiasedParticle with_random_bias(const Pose& pose, Random& random) const;

  FilterConfig config_;
  Vector6 mask_;
  double resolution_;
  double most_ = 0;
};

}  // namespace cenote
