#include "cenote/filter/internal/particles/monte_carlo_filter.hpp"

#include "cenote/filter/internal/odometry/dead_reckoning.hpp"
#include "cenote/filter/internal/particles/adaptive_count.hpp"
#include "cenote/filter/internal/particles/config.hpp"

namespace cenote {

BiasedParticle MonteCarloFilter::with_random_bias(const Pose& pose, Random& random) const {
  return {pose, config_.translation_noise / 2 * random.normal(),
          config_.heading_noise * random.normal()};
}

void MonteCarloFilter::scatter(int count, const std::function<Pose(Random&)>& draw, Random random) {
  most_ = count;
  particles_.clear();
  for (int i = 0; i < count; ++i) particles_.push_back(with_random_bias(draw(random), random));
}

void MonteCarloFilter::move(const Step& step, Random random) {
  const Vector3 shift = step.motion.translation();
  propose([&](BiasedParticle& each) {
    Pose& pose = each.map_from_body;
    Vector6 bias;
    bias << each.scale_bias * (pose.linear() * shift), 0, 0, each.heading_bias * shift.norm();
    pose = perturbed(drawn_from(step, pose, random), bias.cwiseProduct(mask_));
  });
}

void MonteCarloFilter::update(const std::function<double(size_t)>& log_likelihood, Random random) {
  weigh(log_likelihood, kMonteCarlo.least_alive);
  if (!needs_resampling()) return;

  // The jitter is capped, since a belief with several modes is not as wide as its spread.
  const Spread now = spread();
  const Vector6 jitter = shift_and_turn(std::min(kMonteCarlo.jitter_share * now.shift, resolution_),
                                        std::min(kMonteCarlo.jitter_share * now.turn, radians(3)))
                             .cwiseProduct(mask_);
  const double wanted = kld_count(drawn(size()), resolution_, radians(2), config_.kld_error);
  resample(
      static_cast<size_t>(std::min<double>(std::max<double>(wanted, config_.particles), most_)),
      random.uniform());
  const double kept = std::sqrt(1 - square(kMonteCarlo.bias_renewal));
  propose([&](BiasedParticle& each) {
    Vector6 noise = jitter;
    for (double& part : noise) part *= part == 0 ? 0 : random.normal();
    const BiasedParticle fresh = with_random_bias(perturbed(each.map_from_body, noise), random);
    each = {fresh.map_from_body,
            kept * each.scale_bias + kMonteCarlo.bias_renewal * fresh.scale_bias,
            kept * each.heading_bias + kMonteCarlo.bias_renewal * fresh.heading_bias};
  });
}

Pose MonteCarloFilter::sample_mean() const {
  return mean_pose(drawn(kMonteCarlo.enough_for_moments),
                   std::vector(kMonteCarlo.enough_for_moments, 1.0));
}

MonteCarloFilter::Spread MonteCarloFilter::spread() const {
  const Pose middle = sample_mean();
  Vector6 variance = Vector6::Zero();
  for (const Pose& pose : drawn(kMonteCarlo.enough_for_moments))
    variance += difference(pose, middle).cwiseAbs2() / kMonteCarlo.enough_for_moments;
  return {std::sqrt(variance.head<3>().sum()), std::sqrt(variance.tail<3>().sum())};
}

}  // namespace cenote
