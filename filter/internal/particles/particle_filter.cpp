#include "cenote/filter/internal/particles/particle_filter.hpp"

#include <tbb/parallel_for_each.h>
#include <tbb/parallel_invoke.h>
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/filter/internal/filter_fields.hpp"
#include "cenote/filter/internal/particles/resampling.hpp"
#include "cenote/octree/internal/surface_stamp.hpp"

namespace cenote {
namespace {

// Neighbouring residuals share the errors of the map, so a scan is weighed as this many
// independent points. Weighing all of them would leave one survivor at every step.
constexpr double kIndependentPoints = 20;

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

ParticleFilter::ParticleFilter(const FilterConfig& config, uint64_t seed)
    : config_(validated(config)), seed_(seed) {}

void ParticleFilter::restart(const std::vector<Start>& starts, const Pose& map_from_body) {
  std::vector<double> chances;
  for (const Start& start : starts) chances.push_back(std::log(start.probability));
  const double phase = Random(seed_, Stream::topology, restarts_++).uniform();
  const size_t count = is_adaptive() && !particles_.empty() ? particles_.size() : config_.particles;
  tbb::parallel_for_each(particles_, [](Particle& each) { each.submap.forget_surfaces(); });
  particles_.clear();
  for (const size_t topology : systematic_draw(normalised_weights(chances), count, phase)) {
    particles_.push_back(
        {map_from_body, Submap(starts[topology].map), topology, 0, particles_.size()});
  }
  history_.clear();
  record();
}

void ParticleFilter::forget_paths() {
  for (size_t i = 0; i < particles_.size(); ++i) {
    particles_[i].submap.forget_keyframes();
    particles_[i].parent = i;
  }
  history_.clear();
  record();
}

const Particle& ParticleFilter::heaviest() const {
  return *std::ranges::max_element(particles_, {}, &Particle::log_weight);
}

InitialMatch ParticleFilter::initial(const Step& step, const Observation& observation) const {
  const MatchPoints points = observation.for_matching(config_.lead_points);
  const bool is_hand_held = step.is_guess && is_narrow(points);
  const Step taken = is_hand_held ? as_hand_held(step) : step;
  const PosePrior prior{heaviest().map_from_body * taken.motion, taken.sigma};
  if (is_hand_held)
    return {taken, prior,
            align_by_trials(heaviest().submap.surfaces(), points, prior, heaviest().map_from_body)};
  InitialMatch initial{step, prior, align_from_afar(heaviest().submap.surfaces(), points, prior)};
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

Estimate ParticleFilter::update(const InitialMatch& initial,
                                const std::shared_ptr<const Observation>& observation,
                                const TimeBudget& budget) {
  follow(initial.motion());
  odometry_variance_ += initial.step.sigma.cwiseAbs2();
  if (!is_keyframe(*observation)) {
    ++scans_since_keyframe_;
    history_.back().later_steps.push_back(initial.motion());
    return {mean()};
  }
  if (has_moved_on(*observation)) mounts_.clear();
  mounts_.push_back(observation->body_from_sensor);
  const Pose expected = mean() * observation->body_from_sensor;
  const double resolution = particles_.front().submap.surfaces().resolution();
  std::optional<SurfaceStamp> stamp;
  Matrix6 covariance;
  tbb::parallel_invoke([&] { stamp.emplace(observation->scan.hits, expected, resolution); },
                       [&] { covariance = propose_and_weigh(initial, *observation, budget); });
  last_keyframe_ = mean();
  resample_and_insert(budget, observation->index, [&](Particle& particle) {
    particle.submap.add({observation, particle.map_from_body}, *stamp);
  });
  record();
  scans_since_keyframe_ = 0;
  odometry_variance_.setZero();
  return {*last_keyframe_, true, covariance};
}

void ParticleFilter::reward(size_t topology, double log_likelihood) {
  for (Particle& particle : particles_) {
    if (particle.topology == topology) particle.log_weight += log_likelihood;
  }
}

void ParticleFilter::follow(const Pose& motion) {
  for (Particle& particle : particles_) {
    particle.map_from_body = normalised(particle.map_from_body * motion);
  }
}

// Of several sensors, each gets its turn at every place.
bool ParticleFilter::is_keyframe(const Observation& observation) const {
  if (!last_keyframe_) return true;
  if (observation.scan.hits.empty() && observation.scan.no_returns.empty()) return false;
  const double resolution = particles_.front().submap.surfaces().resolution();
  const auto is_its_own = [&](const Pose& mount) {
    const Pose offset = mount.inverse() * observation.body_from_sensor;
    return offset.translation().norm() < 2 * resolution &&
           angle_of(offset) <= radians(config_.keyframe_degrees);
  };
  return has_moved_on(observation) || std::ranges::none_of(mounts_, is_its_own);
}

bool ParticleFilter::has_moved_on(const Observation& observation) const {
  constexpr int kMostScansBetween = 30;  // So that a waiting robot still sees things move.
  if (!last_keyframe_) return true;
  const Pose moved = last_keyframe_->inverse() * mean();
  // A scan of few points adds little to the map, so more of them are needed.
  constexpr double kHitsInAFullScan = 2000;
  const double spacing =
      std::clamp(static_cast<double>(observation.scan.hits.size()) / kHitsInAFullScan, 0.6, 1.0);
  const double resolution = particles_.front().submap.surfaces().resolution();
  return scans_since_keyframe_ >= kMostScansBetween ||
         moved.translation().norm() >= spacing * config_.keyframe_voxels * resolution ||
         angle_of(moved) >= spacing * radians(config_.keyframe_degrees);
}

// Each particle matches a few points to its own map. Most of the error of using few points is
// common to all of them, so what it comes to for the lead is taken off each.
Matrix6 ParticleFilter::propose_and_weigh(const InitialMatch& initial,
                                          const Observation& observation,
                                          const TimeBudget& budget) {
  Vector6 sigma = odometry_variance_.cwiseSqrt();
  Matrix6 covariance =
      posterior_covariance({Pose::Identity(), sigma}, initial.alignment.information);
  // The first scan fixes the frame, and a lone particle has nothing to be compared with.
  if (!last_keyframe_ || particles_.size() == 1) return covariance;

  constexpr size_t kHitsForEachMatched = 5;  // The lead has matched all of a sparse scan already.
  const MatchPoints few = observation.for_matching(std::min<size_t>(
      config_.particle_points, 20 + observation.scan.hits.size() / kHitsForEachMatched));
  // A guess would not hold so few points of so narrow a view, so the lead's match has to.
  if (initial.step.is_guess && is_narrow(few)) sigma = covariance.diagonal().cwiseSqrt();
  const auto match = [&](const Particle& particle) {
    return align(particle.submap.surfaces(), few, particle.map_from_body,
                 {particle.map_from_body, sigma}, kBriefStage);
  };
  const Vector6 common_error =
      difference(match(heaviest()).map_from_scan, heaviest().map_from_body);
  const Matrix6 spread = kDrawnShare * square_root_of(covariance);
  weigh_in_time(budget, observation.index, [&](Particle& particle, Random random) {
    const Alignment own = match(particle);
    const Vector6 correction = difference(own.map_from_scan, particle.map_from_body) - common_error;
    const Vector6 draw = spread * standard_normal(random);
    particle.map_from_body =
        perturbed(particle.map_from_body, (sigma.array() > 0).select(correction + draw, 0));
    particle.log_weight -=
        (kIndependentPoints * own.trust * own.mean_cost + strain(correction, sigma)) / 2;
  });
  return covariance;
}

std::vector<double> ParticleFilter::weights() const {
  std::vector<double> log_weights(particles_.size());
  std::ranges::transform(particles_, log_weights.begin(), &Particle::log_weight);
  return normalised_weights(log_weights);
}

std::vector<Pose> ParticleFilter::poses() const {
  std::vector<Pose> all(particles_.size());
  std::ranges::transform(particles_, all.begin(), &Particle::map_from_body);
  return all;
}

Pose ParticleFilter::mean() const { return mean_pose(poses(), weights()); }

void ParticleFilter::record() {
  Generation& generation = history_.emplace_back();
  for (Particle& particle : particles_) {
    generation.parents.push_back(std::exchange(particle.parent, generation.poses.size()));
    generation.poses.push_back(particle.map_from_body);
  }
}

std::vector<Pose> ParticleFilter::mean_path() const {
  std::vector<Pose> means(history_.size());
  std::vector<double> inherited = weights();
  // So that closing a segment of thousands of particles fits in a time budget.
  constexpr size_t kEnoughForAMean = 400;
  if (inherited.size() > kEnoughForAMean) {
    const std::vector<size_t> drawn = systematic_draw(inherited, kEnoughForAMean, 0.5);
    std::ranges::fill(inherited, 0);
    for (const size_t i : drawn) ++inherited[i];
  }
  for (size_t age = history_.size(); age-- > 0;) {
    const Generation& generation = history_[age];
    means[age] = mean_pose(generation.poses, inherited);
    if (age == 0) break;
    std::vector<double> of_parents(history_[age - 1].poses.size(), 0);
    for (size_t i = 0; i < inherited.size(); ++i) of_parents[generation.parents[i]] += inherited[i];
    inherited = std::move(of_parents);
  }
  std::vector<Pose> path;
  for (size_t age = 0; age < history_.size(); ++age) {
    Pose pose = means[age];
    if (age > 0) path.push_back(pose);  // The first generation is the restart, not a scan.
    for (const Pose& step : history_[age].later_steps) path.push_back(pose = pose * step);
  }
  return path;
}

}  // namespace cenote
