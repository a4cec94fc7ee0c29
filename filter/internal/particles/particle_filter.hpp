#pragma once

#include <algorithm>
#include <vector>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/filter/internal/particles/resampling.hpp"

namespace cenote {

/// The steps of a particle filter: propose, weigh and resample. Mapping, localisation and the check
/// of loop closures all use it, each with its own proposal and sensor model. A `Particle` has a
/// `map_from_body` and a `log_weight`.
template <typename Particle>
class ParticleFilter {
 public:
  std::vector<Particle>& particles() { return particles_; }
  const std::vector<Particle>& particles() const { return particles_; }
  size_t size() const { return particles_.size(); }

  /// Calls `move` on each particle, in order.
  template <typename Move>
  void propose(Move&& move) {
    for (Particle& particle : particles_) move(particle);
  }

  /// Adds `log_likelihood(index)` to each log-weight. The evidence is halved until the effective
  /// count is at least `least_share` of the particles.
  void weigh(const std::function<double(size_t)>& log_likelihood, double least_share = 0) {
    const std::vector<double> updated = weighed(log_weights(), log_likelihood, least_share);
    for (size_t i = 0; i < size(); ++i) particles_[i].log_weight = updated[i];
  }

  bool needs_resampling() const {
    return effective_count(weights()) < static_cast<double>(size()) / 2;
  }

  /// Replaces the particles by `count` equally likely draws. `phase` is uniform in [0, 1).
  void resample(size_t count, double phase) {
    keep(systematic_draw(weights(), count, phase));
    level_weights();
  }

  const Particle& heaviest() const {
    return *std::ranges::max_element(particles_, {}, &Particle::log_weight);
  }
  std::vector<double> weights() const { return normalised_weights(log_weights()); }
  std::vector<Pose> poses() const { return each(&Particle::map_from_body); }
  Pose mean() const { return mean_pose(poses(), weights()); }

  /// `count` equally likely poses.
  std::vector<Pose> drawn(size_t count) const {
    std::vector<Pose> result;
    for (const size_t i : systematic_draw(weights(), count, 0.5))
      result.push_back(particles_[i].map_from_body);
    return result;
  }

 protected:
  /// Keeps one copy of a particle for each time that it is in `indices`. Repeats must be adjacent.
  void keep(std::span<const size_t> indices) {
    std::vector<Particle> next;
    next.reserve(indices.size());
    for (size_t i = 0; i < indices.size(); ++i) {
      const bool is_needed_again = i + 1 < indices.size() && indices[i + 1] == indices[i];
      Particle& source = particles_[indices[i]];
      is_needed_again ? next.push_back(source) : next.push_back(std::move(source));
    }
    particles_ = std::move(next);
  }

  void level_weights() {
    for (Particle& particle : particles_) particle.log_weight = 0;
  }

  std::vector<Particle> particles_;

 private:
  std::vector<double> log_weights() const { return each(&Particle::log_weight); }

  template <typename Value>
  std::vector<Value> each(Value Particle::*member) const {
    std::vector<Value> values(size());
    std::ranges::transform(particles_, values.begin(), member);
    return values;
  }
};

}  // namespace cenote
