#include "cenote/filter/internal/particles/casting_model.hpp"

#include "cenote/filter/internal/odometry/dead_reckoning.hpp"
#include "cenote/filter/internal/particles/config.hpp"
#include "cenote/filter/internal/sensors/sonar_model.hpp"

namespace cenote {

std::optional<Step> CastingModel::propose(MappingFilter& filter) {
  filter.for_each_in_time(TimeBudget(), observation_->index, [&](size_t i, Random random) {
    Pose& pose = filter.particles()[i].map_from_body;
    // The first scan fixes the frame. A lone particle's draw could never be weighed out again.
    if (filter.keyframes().has_any())
      pose = filter.size() > 1 ? drawn_from(step_, pose, random) : pose * step_.motion;
    if (fix_ && random.uniform() < kWeighing.share_that_is_pulled)
      pose = perturbed(pose, fix_->pull);
  });
  return std::nullopt;
}

KeyframeError CastingModel::weigh(MappingFilter& filter, const TimeBudget& budget) {
  const Pose& body_from_sensor = observation_->body_from_sensor;
  Octree& map = filter.shared_map();
  const Scan echoes = for_weighing(*observation_->scan.read());
  const BatchedCasts casts(map, echoes, filter.poses(), body_from_sensor);
  std::vector<SonarFit> fits(filter.size());
  filter.for_each_in_time(budget, observation_->index, [&](size_t i, Random) {
    Particle& particle = filter.particles()[i];
    fits[i] =
        fit_of(particle.submap.surfaces(), map, echoes, particle.map_from_body * body_from_sensor,
               filter.config().sonar_noise, casts.of(i));
    if (fix_) particle.log_weight += log_likelihood_of(fix_->fix, particle.map_from_body);
  });
  const std::vector<double> log_likelihoods = compared_log_likelihoods(fits, step_.sigma.z() == 0);
  // A time budget drops and shuffles particles, but each one's parent is still its index above.
  for (Particle& particle : filter.particles())
    particle.log_weight += kWeighing.share_of_a_beam * log_likelihoods[particle.parent];

  const Pose map_from_sensor = filter.mean() * body_from_sensor;
  const auto scan = observation_->scan.read();
  novel_hits_ = novel_part(*scan, map, map_from_sensor).hits;
  map.insert(*scan, map_from_sensor);
  if (!filter.keyframes().has_any()) return {step_.sigma.cwiseAbs2().asDiagonal()};

  // So few beams hold the pose only to what is mapped already, and new walls drift with it.
  const double novel_share = static_cast<double>(novel_hits_.size() + 1) /
                             static_cast<double>(observation_->scan.hit_count() + 1);
  const KeyframeError unaided =
      filter.drift().add({Pose::Identity(), step_.sigma}, Matrix6::Zero(),
                         filter.keyframes().travel_to(filter.mean()), step_, kDrift.unaided);
  return {step_.sigma.cwiseAbs2().asDiagonal(), std::sqrt(novel_share) * unaided.drift};
}

void CastingModel::insert(Particle& particle) const {
  particle.submap.add({observation_, particle.map_from_body}, novel_hits_);
}

}  // namespace cenote
