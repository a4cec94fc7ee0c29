#pragma once

#include <span>

#include "cenote/filter/internal/localization/prior_map.hpp"

namespace cenote {

/// The measurement-differencing EKF, for a team in an uncertain map. A landmark's error is the same
/// at every sighting. A plain EKF takes it for fresh noise, and grows overconfident; this one
/// subtracts what the previous sightings say of it.
class DifferencingFilter {
 public:
  /// The map must outlive it. Without `differences` it is the plain EKF, for comparison.
  DifferencingFilter(const PriorMap& map, std::span<const LevelEstimate> starts,
                     bool differences = true);

  /// One step for each robot.
  void step(std::span<const LevelStep> steps);

  LevelPose pose(size_t robot) const {
    return poses_.segment<4>(4 * static_cast<Eigen::Index>(robot));
  }
  /// Of all the poses together.
  const Eigen::MatrixXd& covariance() const { return covariance_; }

 private:
  // All the robots' sightings of one step, linearised at the present poses.
  struct Stacked {
    std::vector<size_t> landmarks;  // each once
    Eigen::VectorXd residual;
    Eigen::VectorXd variance;
    Eigen::MatrixXd by_poses;
    Eigen::MatrixXd by_landmarks;
  };

  void predict(std::span<const LevelStep> steps);
  bool is_plausible(size_t robot, const LevelStep::Seen& seen) const;
  Stacked stacked(std::span<const LevelStep> steps) const;
  void update(const Stacked& now);

  const PriorMap& map_;
  bool differences_;
  Eigen::VectorXd poses_;
  Eigen::MatrixXd covariance_;
  std::optional<Stacked> last_;
  // Of the motion since `last_`.
  Eigen::MatrixXd transition_;
  Eigen::MatrixXd process_noise_;
};

}  // namespace cenote
