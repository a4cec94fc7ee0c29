#pragma once

#include "cenote/core/internal/random.hpp"
#include "cenote/filter/internal/localization/localizer.hpp"
#include "cenote/filter/internal/odometry/motion_model.hpp"

namespace cenote {

/// Particles for localisation. Each has its own idea of the odometry's bias, so that the cloud
/// spreads as fast as the error grows where there is nothing to see.
class MonteCarloFilter {
 public:
  struct Spread {
    double shift = 0;  ///< m, RMS from the mean
    double turn = 0;   ///< rad
  };

  MonteCarloFilter(const LocalizerConfig& config, double resolution)
      : config_(config), resolution_(resolution) {}

  /// Starts afresh. The count may shrink from there, and grow back.
  void scatter(int count, const std::function<Pose(Random&)>& draw, Random random);
  void move(const Step& step, Random random);
  /// Takes only as much evidence as leaves a fifth of the cloud alive, and resamples when due.
  /// `log_likelihood` is given each of `poses()` itself.
  void weigh(const std::function<double(const Pose&)>& log_likelihood, Random random);

  const std::vector<Pose>& poses() const { return poses_; }
  size_t size() const { return poses_.size(); }
  Pose mean() const;
  Spread spread() const;
  std::vector<Pose> drawn(size_t count) const;

 private:
  struct Bias {
    double scale;
    double heading;  // rad for each metre
  };

  Bias random_bias(Random& random) const;
  void resample(Random& random);

  LocalizerConfig config_;
  double resolution_;
  double most_ = 0;
  std::vector<Pose> poses_;
  std::vector<Bias> biases_;
  std::vector<double> log_weights_;
};

}  // namespace cenote
