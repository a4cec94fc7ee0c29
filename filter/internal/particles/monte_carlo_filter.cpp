#include "cenote/filter/internal/particles/monte_carlo_filter.hpp"

#include <tbb/parallel_for.h>

#include "cenote/filter/internal/odometry/dead_reckoning.hpp"
#include "cenote/filter/internal/particles/adaptive_count.hpp"
#include "cenote/filter/internal/particles/resampling.hpp"

namespace cenote {
namespace {

constexpr size_t kEnoughForMoments = 500;

}  // namespace

MonteCarloFilter::Bias MonteCarloFilter::random_bias(Random& random) const {
  const double scale = config_.filter.translation_noise / 2 * random.normal();
  return {scale, config_.filter.heading_noise * random.normal()};
}

void MonteCarloFilter::scatter(int count, const std::function<Pose(Random&)>& draw, Random random) {
  most_ = count;
  poses_.clear();
  biases_.clear();
  for (int i = 0; i < count; ++i) {
    poses_.push_back(draw(random));
    biases_.push_back(random_bias(random));
  }
  log_weights_.assign(size(), 0);
}

void MonteCarloFilter::move(const Step& step, Random random) {
  const Vector3 shift = step.motion.translation();
  for (size_t i = 0; i < size(); ++i) {
    Vector6 bias;
    bias << biases_[i].scale * (poses_[i].linear() * shift), 0, 0,
        biases_[i].heading * shift.norm();
    poses_[i] =
        perturbed(drawn_from(step, poses_[i], random), bias.cwiseProduct(mask_of(config_.motion)));
  }
}

void MonteCarloFilter::weigh(const std::function<double(const Pose&)>& log_likelihood,
                             Random random) {
  constexpr double kLeastAlive = 0.2;
  constexpr int kMostHalvings = 10;
  std::vector<double> evidence(size());
  tbb::parallel_for(size_t{0}, size(), [&](size_t i) { evidence[i] = log_likelihood(poses_[i]); });
  const std::vector<double> before = log_weights_;
  double alive = 0;
  for (int halvings = 0; halvings <= kMostHalvings && alive < kLeastAlive; ++halvings) {
    for (size_t i = 0; i < size(); ++i)
      log_weights_[i] = before[i] + std::ldexp(evidence[i], -halvings);
    alive = effective_count(normalised_weights(log_weights_)) / static_cast<double>(size());
  }
  if (alive < 0.5) resample(random);
}

// The jitter shrinks with the cloud. It is capped, since a cloud of several lumps is not that wide.
void MonteCarloFilter::resample(Random& random) {
  constexpr double kJitterShare = 0.15;
  constexpr double kBiasRenewal = 0.2;
  const Spread now = spread();
  const Vector6 jitter = shift_and_turn(std::min(kJitterShare * now.shift, resolution_),
                                        std::min(kJitterShare * now.turn, radians(3)))
                             .cwiseProduct(mask_of(config_.motion));
  const double wanted = kld_count(drawn(size()), resolution_, radians(2), config_.filter.kld_error);
  const auto count = static_cast<size_t>(
      std::min<double>(std::max<double>(wanted, config_.filter.particles), most_));
  std::vector<Pose> poses;
  std::vector<Bias> biases;
  for (const size_t i :
       systematic_draw(normalised_weights(log_weights_), count, random.uniform())) {
    Vector6 noise = jitter;
    for (double& part : noise) part *= part == 0 ? 0 : random.normal();
    poses.push_back(perturbed(poses_[i], noise));
    const Bias fresh = random_bias(random);
    const double kept = std::sqrt(1 - square(kBiasRenewal));
    biases.push_back({kept * biases_[i].scale + kBiasRenewal * fresh.scale,
                      kept * biases_[i].heading + kBiasRenewal * fresh.heading});
  }
  poses_ = std::move(poses);
  biases_ = std::move(biases);
  log_weights_.assign(count, 0);
}

std::vector<Pose> MonteCarloFilter::drawn(size_t count) const {
  std::vector<Pose> poses;
  for (const size_t i : systematic_draw(normalised_weights(log_weights_), count, 0.5))
    poses.push_back(poses_[i]);
  return poses;
}

Pose MonteCarloFilter::mean() const {
  return mean_pose(drawn(kEnoughForMoments), std::vector(kEnoughForMoments, 1.0));
}

MonteCarloFilter::Spread MonteCarloFilter::spread() const {
  const Pose middle = mean();
  Vector6 variance = Vector6::Zero();
  for (const Pose& pose : drawn(kEnoughForMoments))
    variance += difference(pose, middle).cwiseAbs2() / kEnoughForMoments;
  return {std::sqrt(variance.head<3>().sum()), std::sqrt(variance.tail<3>().sum())};
}

}  // namespace cenote
