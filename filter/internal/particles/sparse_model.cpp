#include "cenote/filter/internal/particles/sparse_model.hpp"

#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/filter/internal/particles/config.hpp"
#include "cenote/filter/internal/particles/matching_model.hpp"
#include "cenote/match/internal/sparse_matcher.hpp"

namespace cenote {
namespace {

Vector6 turned(const Eigen::Matrix3d& rotation, const Vector6& change) {
  Vector6 result;
  result << rotation * change.head<3>(), rotation * change.tail<3>();
  return result;
}

// A level frame, so that a correction of the heading never tilts the robot.
Pose heading_of(const Pose& pose) { return level_pose(Vector3::Zero(), yaw_of(pose)); }

Pose corrected(const Pose& pose, const Vector6& along_heading) {
  return perturbed(pose, turned(heading_of(pose).linear(), along_heading));
}

// The factor on a Gaussian's variance that makes its draws those of Student's t.
double heavy_tail_factor(Random& random) {
  double sum = 0;
  for (int i = 0; i < kSparseWeighing.degrees_of_freedom; ++i) sum += square(random.normal());
  return kSparseWeighing.degrees_of_freedom / sum;
}

// A lone particle cannot afford to guess, and keeps the match itself.
SparseMatch draw_pose(Particle& particle, const MatchPoints& points, const OdometryTerms& odometry,
                      std::optional<Random> random) {
  OdometryCalibration calibration = *particle.calibration;
  const Vector6 expected = calibration.variance(odometry, random ? heavy_tail_factor(*random) : 1);
  const Pose heading = heading_of(particle.map_from_body);
  const PosePrior prior = PosePrior::with_covariance(
      particle.map_from_body, along_body_axes(expected.asDiagonal(), heading.inverse()));
  SparseMatch match = match_sparse(particle.submap.surfaces(), points, prior);

  const Vector6 change =
      random ? match.change + match.spread * standard_normal(*random) : match.change;
  particle.map_from_body = perturbed(prior.pose, change);
  const Vector6 undrawn =
      random ? Vector6::Zero() : Vector6(along_body_axes(match.covariance(), heading).diagonal());
  calibration.learn(odometry, turned(heading.linear().transpose(), change), undrawn, expected);
  particle.calibration = std::make_shared<const OdometryCalibration>(calibration);
  return match;
}

// A hit that a particle's map knows nothing of counts as it does on average in the others. Any
// fixed value would favour either staying on the map or leaving it.
std::vector<double> log_likelihoods_of(std::span<const SparseMatch> matches) {
  std::vector<double> sums;
  for (const SparseMatch& match : matches) sums.push_back(match.log_prior);
  for (size_t hit = 0; hit < matches.front().log_likelihoods.size(); ++hit) {
    double total = 0;
    double known = 0;
    for (const SparseMatch& match : matches) {
      total += match.log_likelihoods[hit].value_or(0);
      known += match.log_likelihoods[hit] ? 1 : 0;
    }
    for (size_t i = 0; i < matches.size(); ++i)
      sums[i] += matches[i].log_likelihoods[hit].value_or(total / std::max(known, 1.0));
  }
  return sums;
}

}  // namespace

// Until the next keyframe, all follow the calibration of the heaviest.
std::optional<Step> SparseModel::propose(MappingFilter& filter) {
  filter.propose([](Particle& each) {
    if (!each.calibration) each.calibration = std::make_shared<const OdometryCalibration>();
  });
  const Particle& lead = filter.heaviest();
  const Vector6 before = lead.calibration->correction(odometry_);
  odometry_.add(step_);
  const Vector6 added = lead.calibration->correction(odometry_) - before;
  Step step = step_;
  step.motion = lead.map_from_body.inverse() * corrected(lead.map_from_body * step_.motion, added);
  step.motion = perturbed(step.motion, Vector6::Zero());
  filter.propose([&](Particle& each) { each.map_from_body = each.map_from_body * step.motion; });
  return step;
}

KeyframeError SparseModel::weigh(MappingFilter& filter, const TimeBudget& /*budget*/) {
  filter.restore_count();
  if (!filter.keyframes().has_any()) {  // The first scan fixes the frame.
    odometry_.note_keyframe();
    return {};
  }
  const MatchPoints points = observation_->for_matching(observation_->scan.hit_count());
  const Vector6 followed = filter.heaviest().calibration->correction(odometry_);
  std::vector<SparseMatch> matches(filter.size());
  filter.for_each_in_time(TimeBudget(), observation_->index, [&](size_t i, Random random) {
    Particle& particle = filter.particles()[i];
    particle.map_from_body =
        corrected(particle.map_from_body, particle.calibration->correction(odometry_) - followed);
    matches[i] = draw_pose(particle, points, odometry_,
                           filter.size() > 1 ? std::optional(random) : std::nullopt);
  });
  odometry_.note_keyframe();

  const std::vector<double> log_likelihoods = log_likelihoods_of(matches);
  filter.weigh([&](size_t i) { return kSparseWeighing.share_of_evidence * log_likelihoods[i]; });
  Matrix6 covariance = Matrix6::Zero();
  for (size_t i = 0; const double weight : filter.weights())
    covariance += weight * matches[i++].covariance();
  return {covariance, kDrift.sparse_share * square_root_of(covariance)};
}

void SparseModel::insert(Particle& particle) const {
  particle.submap.add({observation_, particle.map_from_body});
}

}  // namespace cenote
