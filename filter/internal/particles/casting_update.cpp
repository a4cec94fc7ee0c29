// The particle filter's update for a sonar, whose few beams are cast rather than matched.

#include "cenote/core/internal/thinning.hpp"
#include "cenote/filter/internal/odometry/dead_reckoning.hpp"
#include "cenote/filter/internal/particles/particle_filter.hpp"
#include "cenote/filter/internal/sensors/sonar_model.hpp"

namespace cenote {

Estimate ParticleFilter::update_by_casting(const Step& step,
                                           const std::shared_ptr<const Observation>& observation,
                                           const std::optional<FixCorrection>& fix,
                                           const TimeBudget& budget) {
  // Neighbouring beams share the errors of the map, so each counts for less than one of its own.
  constexpr double kShareOfABeam = 0.5;
  constexpr double kShareThatIsPulled = 0.8;  // The others win if the map knows better.
  const Pose& body_from_sensor = observation->body_from_sensor;
  if (!echoes_) echoes_.emplace(heaviest().submap.surfaces().resolution());
  const Scan echoes = for_weighing(observation->scan);

  weigh_in_time(TimeBudget(), observation->index, [&](Particle& particle, Random random) {
    // The first scan fixes the frame.
    if (last_keyframe_) particle.map_from_body = drawn_from(step, particle.map_from_body, random);
    if (fix && random.uniform() < kShareThatIsPulled)
      particle.map_from_body = perturbed(particle.map_from_body, fix->pull);
  });
  const BatchedCasts casts(*echoes_, echoes, poses(), body_from_sensor);
  weigh_in_time(budget, observation->index, [&](Particle& particle, Random) {
    const SonarFit fit = fit_of(particle.submap.surfaces(), *echoes_, echoes,
                                particle.map_from_body * body_from_sensor, config_.sonar_noise,
                                casts.of(&particle - particles_.data()));
    particle.log_weight += kShareOfABeam * fit.log_likelihood;
    if (fix) particle.log_weight += log_likelihood_of(fix->fix, particle.map_from_body);
  });
  last_keyframe_ = mean();
  const Pose map_from_sensor = *last_keyframe_ * body_from_sensor;
  const Scan novel = novel_part(observation->scan, *echoes_, map_from_sensor);
  echoes_->insert(observation->scan, map_from_sensor);
  resample_and_insert(budget, observation->index, [&](Particle& particle) {
    particle.submap.add({observation, particle.map_from_body}, novel.hits);
  });
  record();
  return {*last_keyframe_, true, step.sigma.cwiseAbs2().asDiagonal()};
}

}  // namespace cenote
