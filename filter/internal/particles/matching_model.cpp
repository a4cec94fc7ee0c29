#include "cenote/filter/internal/particles/matching_model.hpp"

#include <tbb/parallel_invoke.h>

#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/filter/internal/particles/config.hpp"

namespace cenote {

namespace {

Pose normalised(const Pose& pose) { return perturbed(pose, Vector6::Zero()); }

// How far a correction strains the prior, with heavy tails because odometry sometimes slips.
double strain(const Vector6& correction, const Vector6& sigma) {
  return 4 * std::log1p(squared_sigmas(correction, sigma) / 4);
}

// With no odometry, a camera turns far more abruptly than it shifts. Its view tells a turn from a
// shift poorly, so a shift that is repeated in full would run away.
Step as_hand_held(Step step) {
  step.motion.translation() /= 2;
  step.sigma = step.sigma.cwiseProduct(shift_and_turn(0.5, 3));
  return step;
}

// An inertial step is most often so near that the fine stage is enough. If the scan fits far better
// elsewhere, the IMU has failed, and the step loses its covariance.
InitialMatch inertial_match(const Particle& particle, const Step& step, const MatchPoints& points) {
  constexpr double kNearVoxels = 0.6;
  constexpr double kNearTurn = radians(0.7);
  constexpr size_t kNearPoints = 800;
  constexpr double kSuspectShare = 0.75;  // of the paired points that are inliers
  constexpr double kSuspectChiSquare = 25;
  constexpr double kClearlyBetter = 0.1;
  const Octree& map = particle.submap.surfaces();
  const PosePrior prior = PosePrior::with_covariance(
      particle.map_from_body * step.motion,
      along_body_axes(step.covariance->from_map, particle.map_from_body.inverse()));
  if (step.sigma.head<3>().maxCoeff() > kNearVoxels * map.resolution() ||
      step.sigma.tail<3>().maxCoeff() > kNearTurn)
    return {step, prior, align_from_afar(map, points, prior)};
  Alignment near = align(map, points.at_most(kNearPoints), prior.pose, prior, kFineStage);
  // The few points that would settle an open direction may be among the rest.
  if (!near.unconstrained.empty()) near = align(map, points, near.map_from_scan, prior, kFineStage);
  const Vector6 change = difference(near.map_from_scan, prior.pose);
  if (near.inlier_share >= kSuspectShare * near.paired_share &&
      change.dot(inverse_of(*prior.covariance) * change) < kSuspectChiSquare)
    return {step, prior, near};
  const Step loose{step.motion, shift_and_turn(2 * map.resolution(), radians(3))};
  const Alignment far = align_from_afar(map, points, {prior.pose, loose.sigma});
  if (far.inlier_share < near.inlier_share + kClearlyBetter) return {step, prior, near};
  return {loose, {prior.pose, loose.sigma}, far};
}

DriftShares drift_shares_of(const Observation& observation, const Step& step) {
  constexpr size_t kPointsForAShape = 100;
  if (step.covariance) return kDrift.inertial;
  const MatchPoints points = observation.for_matching(kPointsForAShape);
  if (is_narrow(points)) return kDrift.narrow;
  const auto hits = static_cast<double>(observation.scan.hit_count());
  return hits < kKeyframes.hits_in_a_full_scan && !is_flat(points.points) ? kDrift.thin
                                                                          : kDrift.dense;
}

}  // namespace

Vector6 standard_normal(Random random) {
  Vector6 draw;
  for (double& value : draw) value = random.normal();
  return draw;
}

// A step that is repeated would double its own rounding errors each time, so they are removed.
Pose InitialMatch::motion() const {
  return normalised(step.motion * prior.pose.inverse() * alignment.map_from_scan);
}

void InitialMatch::fall_back() {
  alignment.map_from_scan = prior.pose;
  alignment.information.setZero();
}

InitialMatch initial_match(const MappingFilter& filter, const Step& step,
                           const Observation& observation) {
  const Particle& heaviest = filter.heaviest();
  const MatchPoints points = observation.for_matching(filter.config().lead_points);
  if (step.covariance) return inertial_match(heaviest, step, points);
  const bool is_hand_held = step.is_guess && is_narrow(points);
  const Step taken = is_hand_held ? as_hand_held(step) : step;
  const PosePrior prior{heaviest.map_from_body * taken.motion, taken.sigma};
  if (is_hand_held)
    return {taken, prior,
            align_by_trials(heaviest.submap.surfaces(), points, prior, heaviest.map_from_body)};
  InitialMatch initial{step, prior, align_from_afar(heaviest.submap.surfaces(), points, prior)};
  const Alignment& alignment = initial.alignment;
  // Through a door a scan shares almost nothing with the map, and stray pairs drag it anywhere.
  const bool is_mostly_outliers =
      alignment.inlier_share < std::max(alignment.paired_share / 2, 0.08);
  Vector6 correction = difference(alignment.map_from_scan, prior.pose);
  // A camera that sees little but the end of a wall takes it for a turn, which odometry rarely
  // misses.
  const bool is_suspect = is_mostly_outliers || is_narrow(points);
  if (!is_mostly_outliers) correction.head<3>().setZero();
  if (is_suspect && squared_sigmas(correction, prior.sigma) > square(4)) initial.fall_back();
  return initial;
}

std::optional<Step> MatchingModel::propose(MappingFilter& filter) {
  const Pose motion = initial_.motion();
  filter.propose(
      [&](Particle& each) { each.map_from_body = normalised(each.map_from_body * motion); });
  return Step{motion, initial_.step.sigma, false, initial_.step.covariance};
}

KeyframeError MatchingModel::weigh(MappingFilter& filter, const TimeBudget& budget) {
  const PosePrior drift = filter.keyframes().drift();
  const Pose mean = filter.mean();
  const Matrix6& information = initial_.alignment.information;
  // The first scan fixes the frame, so nothing has drifted yet.
  if (!filter.keyframes().has_any()) return {posterior_covariance(drift, information)};
  KeyframeError error =
      filter.drift().add(drift, information, filter.keyframes().travel_to(mean), initial_.step,
                         drift_shares_of(*observation_, initial_.step));
  is_one_sharp_peak(filter, error) ? filter.keep_heaviest() : filter.restore_count();
  if (filter.size() == 1) return error;
  const Pose expected = mean * observation_->body_from_sensor;
  const double resolution = filter.resolution();
  tbb::parallel_invoke(
      [&] { stamp_.emplace(observation_->scan.read()->hits, expected, resolution); },
      [&] { refine_and_weigh(filter, drift, error, budget); });
  return error;
}

void MatchingModel::insert(Particle& particle) const {
  const Keyframe keyframe{observation_, particle.map_from_body};
  stamp_ ? particle.submap.add(keyframe, *stamp_) : particle.submap.add(keyframe);
}

bool MatchingModel::is_one_sharp_peak(MappingFilter& filter, const KeyframeError& error) const {
  constexpr size_t kPointsForARange = 50;
  double range = 0;
  for (const Point& hit : observation_->for_matching(kPointsForARange).points)
    range += hit.norm() / kPointsForARange;
  const double small = kWeighing.alike_voxels * filter.resolution();
  const auto is_small = [&](const Vector6& change) {
    return change.head<3>().norm() + range * change.tail<3>().norm() < small;
  };
  const Particle& lead = filter.heaviest();
  return filter.drift().open_sigma() < small && is_small(error.drift.rowwise().norm()) &&
         std::ranges::all_of(filter.particles(), [&](const Particle& each) {
           return each.topology == lead.topology &&
                  is_small(difference(each.map_from_body, lead.map_from_body));
         });
}

// Each particle matches a few points to its own map. Most of the error of using few points is
// common to all particles, so it is measured on the heaviest and taken off each.
void MatchingModel::refine_and_weigh(MappingFilter& filter, const PosePrior& drift,
                                     const KeyframeError& error, const TimeBudget& budget) const {
  Vector6 sigma = drift.sigma;
  const MatchPoints few = observation_->for_matching(
      std::min<size_t>(filter.config().particle_points,
                       20 + observation_->scan.hit_count() / kWeighing.hits_for_each_matched));
  // A guess would not hold so few points of so narrow a view, so the initial match has to.
  if (initial_.step.is_guess && is_narrow(few)) sigma = error.covariance.diagonal().cwiseSqrt();
  const auto match = [&](const Particle& particle) {
    return align(particle.submap.surfaces(), few, particle.map_from_body,
                 {particle.map_from_body, sigma, drift.covariance}, kBriefStage);
  };
  const Alignment of_heaviest = match(filter.heaviest());
  const Vector6 common_error =
      difference(of_heaviest.map_from_scan, filter.heaviest().map_from_body);
  const auto cost_of = [](const Alignment& fit) {
    return kWeighing.independent_points * fit.trust * fit.mean_cost / 2;
  };
  filter.for_each_in_time(budget, observation_->index, [&](size_t i, Random) {
    Particle& particle = filter.particles()[i];
    const Alignment own = match(particle);
    const Vector6 correction = difference(own.map_from_scan, particle.map_from_body) - common_error;
    // In opposite pairs, which leaves the particles' mean where the matches put it.
    const Vector6 draw = error.drift *
                         standard_normal(filter.random_for(observation_->index, i / 2)) *
                         (i % 2 == 0 ? 1 : -1);
    particle.map_from_body =
        perturbed(particle.map_from_body, (sigma.array() > 0).select(correction + draw, 0));
    const double worse = cost_of(own) + strain(correction, sigma) / 2 - cost_of(of_heaviest);
    const double noise = kWeighing.noise_nats;
    particle.log_weight -= worse - std::clamp(worse, -noise, noise);
  });
}

}  // namespace cenote
