#include "cenote/filter/internal/localization/differencing_filter.hpp"

#include <Eigen/Cholesky>
#include <Eigen/LU>

#include "cenote/core/internal/geometry.hpp"

namespace cenote {

using Eigen::MatrixXd;

DifferencingFilter::DifferencingFilter(const PriorMap& map, std::span<const LevelEstimate> starts,
                                       bool differences)
    : map_(map),
      differences_(differences),
      poses_(4 * starts.size()),
      covariance_(MatrixXd::Zero(poses_.size(), poses_.size())),
      transition_(MatrixXd::Identity(poses_.size(), poses_.size())),
      process_noise_(covariance_) {
  for (Eigen::Index row = 0; const auto& [pose, covariance] : starts) {
    poses_.segment<4>(row) = pose;
    covariance_.block<4, 4>(row, row) = covariance;
    row += 4;
  }
}

void DifferencingFilter::step(std::span<const LevelStep> steps) {
  predict(steps);
  std::vector<LevelStep> kept(steps.begin(), steps.end());
  for (size_t robot = 0; robot < kept.size(); ++robot)
    std::erase_if(kept[robot].sightings,
                  [&](const auto& seen) { return !is_plausible(robot, seen); });
  const Stacked now = stacked(kept);
  if (now.landmarks.empty()) return;
  update(now);
  if (differences_) last_ = stacked(kept);
  transition_.setIdentity();
  process_noise_.setZero();
}

void DifferencingFilter::predict(std::span<const LevelStep> steps) {
  MatrixXd by_poses = MatrixXd::Zero(poses_.size(), poses_.size());
  MatrixXd noise = by_poses;
  for (Eigen::Index row = 0; const LevelStep& step : steps) {
    const LinearMotion motion(poses_.segment<4>(row), step);
    poses_.segment<4>(row) = motion.to;
    by_poses.block<4, 4>(row, row) = motion.by_pose;
    noise.block<4, 4>(row, row) = motion.covariance;
    row += 4;
  }
  covariance_ = by_poses * covariance_ * by_poses.transpose() + noise;
  process_noise_ = by_poses * process_noise_ * by_poses.transpose() + noise;
  transition_ = by_poses * transition_;
}

// Only gross errors, such as a misread id, are left out. A tight gate could shut a lost robot out.
bool DifferencingFilter::is_plausible(size_t robot, const LevelStep::Seen& seen) const {
  constexpr double kGrossShare = 0.5;  // of the distance
  constexpr double kGrossSigmas = 5;
  const LinearSighting sighting(pose(robot), map_.place(seen.landmark));
  const auto row = 4 * static_cast<Eigen::Index>(robot);
  const auto place = 3 * static_cast<Eigen::Index>(seen.landmark);
  const double variance =
      (sighting.by_pose * covariance_.block<4, 4>(row, row) * sighting.by_pose.transpose())
          .trace() +
      map_.covariance.block<3, 3>(place, place).trace() + square(seen.sigma);
  return (seen.position - sighting.expected).norm() <
         kGrossShare * seen.position.norm() + kGrossSigmas * std::sqrt(variance);
}

DifferencingFilter::Stacked DifferencingFilter::stacked(std::span<const LevelStep> steps) const {
  Stacked all;
  Eigen::Index rows = 0;
  for (const LevelStep& step : steps) {
    for (const LevelStep::Seen& seen : step.sightings) {
      if (std::ranges::count(all.landmarks, seen.landmark) == 0)
        all.landmarks.push_back(seen.landmark);
      rows += 3;
    }
  }
  all.residual.resize(rows);
  all.variance.resize(rows);
  all.by_poses.setZero(rows, poses_.size());
  all.by_landmarks.setZero(rows, 3 * std::ssize(all.landmarks));
  Eigen::Index row = 0;
  for (size_t robot = 0; robot < steps.size(); ++robot) {
    for (const LevelStep::Seen& seen : steps[robot].sightings) {
      const LinearSighting sighting(pose(robot), map_.place(seen.landmark));
      const auto slot = std::ranges::find(all.landmarks, seen.landmark) - all.landmarks.begin();
      all.residual.segment<3>(row) = seen.position - sighting.expected;
      all.variance.segment<3>(row).setConstant(square(seen.sigma));
      all.by_poses.block<3, 4>(row, 4 * static_cast<Eigen::Index>(robot)) = sighting.by_pose;
      all.by_landmarks.block<3, 3>(row, 3 * slot) = sighting.by_landmark;
      row += 3;
    }
  }
  return all;
}

void DifferencingFilter::update(const Stacked& now) {
  const std::vector<Eigen::Index> seen = rows_of_landmarks(now.landmarks);
  Eigen::VectorXd innovation = now.residual;
  MatrixXd jacobian = now.by_poses;
  MatrixXd noise = now.variance.asDiagonal();
  MatrixXd fresh_map_error = map_.covariance(seen, seen);
  MatrixXd correlation = MatrixXd::Zero(poses_.size(), innovation.size());  // of state and noise
  if (last_) {
    const std::vector<Eigen::Index> before = rows_of_landmarks(last_->landmarks);
    const MatrixXd cross = map_.covariance(before, seen);
    const MatrixXd now_from_before =
        MatrixXd(map_.covariance(before, before)).llt().solve(cross).transpose();
    fresh_map_error -= now_from_before * cross;
    // A pseudo-inverse, since two robots may have seen one landmark.
    const MatrixXd& old = last_->by_landmarks;
    const MatrixXd shared = now.by_landmarks * now_from_before *
                            MatrixXd(old.transpose() * old).llt().solve(old.transpose());
    const MatrixXd by_old_poses = shared * last_->by_poses * transition_.inverse();
    innovation -= shared * last_->residual;
    jacobian -= by_old_poses;
    correlation = process_noise_ * by_old_poses.transpose();
    noise +=
        by_old_poses * correlation + shared * last_->variance.asDiagonal() * shared.transpose();
  }
  noise += now.by_landmarks * fresh_map_error * now.by_landmarks.transpose();

  const MatrixXd cross = covariance_ * jacobian.transpose() + correlation;
  const MatrixXd spread = jacobian * cross + (jacobian * correlation).transpose() + noise;
  const MatrixXd gain = spread.llt().solve(cross.transpose()).transpose();
  poses_ += gain * innovation;
  covariance_ -= gain * cross.transpose();
  covariance_ = (covariance_ + covariance_.transpose()).eval() / 2;
}

}  // namespace cenote
