#include "cenote/filter/internal/particle_filter.hpp"

#include <tbb/parallel_for.h>

#include <numeric>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/filter/internal/filter_fields.hpp"
#include "cenote/filter/internal/resampling.hpp"
#include "cenote/match/internal/linear_algebra.hpp"

namespace cenote {
namespace {

// Neighbouring residuals share the errors of the map, so a scan is weighed as this many
// independent points. Weighing all of them would leave one survivor at every step.
constexpr double kIndependentPoints = 20;

// A matrix that turns standard normal draws into draws with this covariance.
Matrix6 spread_of(const Matrix6& covariance) {
  const auto [values, vectors] = eigensystem_of(covariance);
  return vectors * values.cwiseMax(0).cwiseSqrt().asDiagonal() * vectors.transpose();
}

Vector6 standard_normal(Random random) {
  Vector6 draw;
  for (double& value : draw) value = random.normal();
  return draw;
}

// How far a correction strains the prior, with heavy tails because odometry sometimes slips.
double strain(const Vector6& correction, const Vector6& sigma) {
  const double squared =
      (sigma.array() > 0).select(correction.array() / sigma.array(), 0).square().sum();
  return 4 * std::log1p(squared / 4);
}

}  // namespace

ParticleFilter::ParticleFilter(const FilterConfig& config, uint64_t seed)
    : config_(validated(config)), seed_(seed) {}

void ParticleFilter::restart(const Octree& map, const Pose& map_from_body) {
  particles_.assign(config_.particles, {map_from_body, Submap(map)});
  history_.clear();
  last_keyframe_.reset();
}

Estimate ParticleFilter::update(const Step& step,
                                const std::shared_ptr<const Observation>& observation) {
  Estimate estimate;
  estimate.alignment = propose_and_weigh(step, *observation);
  estimate.map_from_body = mean();
  estimate.is_keyframe = is_keyframe(estimate);
  resample_and_insert(observation, estimate.is_keyframe);
  record();
  if (estimate.is_keyframe) last_keyframe_ = estimate.map_from_body;
  scans_since_keyframe_ = estimate.is_keyframe ? 0 : scans_since_keyframe_ + 1;
  return estimate;
}

// The heaviest particle leads with a thorough match. The others start from its correction and match
// a few points to their own maps. Most of the error of using few points is common to all of them,
// so what it comes to for the lead is taken off each.
Alignment ParticleFilter::propose_and_weigh(const Step& step, const Observation& observation) {
  const Particle lead = *std::ranges::max_element(particles_, {}, &Particle::log_weight);
  const Octree& lead_map = lead.submap.surfaces();
  const Points hits = observation.hits_in_body();
  const Points many = strided(hits, config_.lead_points);
  const Points few = strided(hits, config_.particle_points);
  const auto for_this_scan = [upright = is_flat(hits)](MatchStage stage) {
    stage.search.upright = upright;
    return stage;
  };
  const MatchStage once = for_this_scan({kFineStage.search, 0, 1});

  const PosePrior lead_prior{lead.map_from_body * step.motion, step.sigma};
  const Pose rough =
      align(lead_map, strided(hits, 300), lead_prior.pose, lead_prior, for_this_scan(kCoarseStage))
          .map_from_scan;
  Alignment thorough = align(lead_map, many, rough, lead_prior, for_this_scan(kFineStage));
  const Vector6 correction = difference(thorough.map_from_scan, lead_prior.pose);
  const Vector6 common_error =
      difference(align(lead_map, few, thorough.map_from_scan, lead_prior, once).map_from_scan,
                 thorough.map_from_scan);
  const Matrix6 spread = spread_of(posterior_covariance(lead_prior, thorough.information));
  // The first scan of a run fixes the frame, and a lone particle has nothing to explore.
  const bool draws = observation.index > 0 && particles_.size() > 1;

  tbb::parallel_for(size_t{0}, particles_.size(), [&](size_t i) {
    Particle& particle = particles_[i];
    const PosePrior prior{particle.map_from_body * step.motion, step.sigma};
    const Alignment own =
        align(particle.submap.surfaces(), few, perturbed(prior.pose, correction), prior, once);
    const Pose peak = perturbed(own.map_from_scan, -common_error);
    const Vector6 draw = spread * standard_normal({seed_, Stream::proposal, observation.index, i});
    particle.map_from_body =
        draws ? perturbed(peak, (step.sigma.array() > 0).select(draw, 0)) : peak;
    particle.log_weight -=
        (kIndependentPoints * own.mean_cost + strain(difference(peak, prior.pose), step.sigma)) / 2;
    particle.parent = i;
  });
  return thorough;
}

bool ParticleFilter::is_keyframe(const Estimate& estimate) const {
  constexpr int kMostScansBetween = 30;  // So that a waiting robot still sees things move.
  if (!last_keyframe_ || scans_since_keyframe_ >= kMostScansBetween) return true;
  const Pose moved = last_keyframe_->inverse() * estimate.map_from_body;
  const double resolution = particles_.front().submap.surfaces().resolution();
  return moved.translation().norm() >= config_.keyframe_voxels * resolution ||
         angle_of(moved) >= radians(config_.keyframe_degrees);
}

// Insertion is the dear part, so it happens only for survivors, and before they are duplicated.
void ParticleFilter::resample_and_insert(const std::shared_ptr<const Observation>& observation,
                                         bool insert) {
  const std::vector<double> current = weights();
  const bool depleted = effective_count(current) < static_cast<double>(particles_.size()) / 2;
  std::vector<size_t> drawn(particles_.size());
  std::iota(drawn.begin(), drawn.end(), 0);
  if (depleted) {
    Random random(seed_, Stream::resampling, observation->index);
    drawn = systematic_draw(current, particles_.size(), random.uniform());
  }
  if (insert) {
    tbb::parallel_for(size_t{0}, particles_.size(), [&](size_t i) {
      if (!std::ranges::binary_search(drawn, i)) return;
      particles_[i].submap.add({observation, particles_[i].map_from_body});
    });
  }
  if (!depleted) return;
  std::vector<Particle> next;
  next.reserve(drawn.size());
  for (const size_t i : drawn) next.emplace_back(particles_[i]).log_weight = 0;
  particles_ = std::move(next);
}

std::vector<double> ParticleFilter::weights() const {
  std::vector<double> log_weights(particles_.size());
  std::ranges::transform(particles_, log_weights.begin(), &Particle::log_weight);
  return normalised_weights(log_weights);
}

Pose ParticleFilter::mean() const {
  std::vector<Pose> poses(particles_.size());
  std::ranges::transform(particles_, poses.begin(), &Particle::map_from_body);
  return mean_pose(poses, weights());
}

void ParticleFilter::record() {
  Generation& generation = history_.emplace_back();
  for (const Particle& particle : particles_) {
    generation.poses.push_back(particle.map_from_body);
    generation.parents.push_back(particle.parent);
  }
}

std::vector<Pose> ParticleFilter::mean_path() const {
  std::vector<Pose> path(history_.size());
  std::vector<double> inherited = weights();
  for (size_t step = history_.size(); step-- > 0;) {
    const Generation& generation = history_[step];
    path[step] = mean_pose(generation.poses, inherited);
    std::vector<double> of_parents(inherited.size(), 0);
    for (size_t i = 0; i < inherited.size(); ++i) of_parents[generation.parents[i]] += inherited[i];
    inherited = std::move(of_parents);
  }
  return path;
}

}  // namespace cenote
