// Which particles live on: resampling, and the adaptive count.

#include <numeric>

#include "cenote/filter/internal/particles/particle_filter.hpp"
#include "cenote/filter/internal/particles/resampling.hpp"

namespace cenote {
namespace {

// Shares of the time budget.
constexpr double kWeighUntil = 0.6;
constexpr double kInsertUntil = 0.88;
constexpr double kAimedFor = 0.7;

std::vector<size_t> first_numbers(size_t count) {
  std::vector<size_t> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

}  // namespace

// In random order, so that those left over are no different from the rest.
void ParticleFilter::weigh_in_time(const TimeBudget& budget, size_t scan,
                                   const std::function<void(Particle&, Random)>& weigh) {
  std::vector<size_t> order = first_numbers(particles_.size());
  Random shuffle(seed_, Stream::budget, scan);
  for (size_t left = order.size(); budget.is_limited() && left > 1; --left)
    std::swap(order[left - 1], order[shuffle.index(left)]);
  const size_t done = budget.spend(kWeighUntil, order, [&](size_t i) {
    weigh(particles_[i], {seed_, Stream::proposal, scan, i});
  });
  if (done == order.size()) return;
  std::vector<Particle> weighed;
  weighed.reserve(done);
  for (const size_t i : std::span(order).first(done)) weighed.push_back(std::move(particles_[i]));
  particles_ = std::move(weighed);
}

size_t ParticleFilter::next_count(std::span<const double> weights) const {
  constexpr double kBinVoxels = 0.1;
  constexpr double kBinTurn = radians(0.1);
  constexpr double kMostGrowth = 1.5;
  constexpr double kWorthAChange = 0.1;
  constexpr double kFewest = 2;
  if (!is_adaptive()) return particles_.size();
  std::vector<Pose> likely;
  for (const size_t i : systematic_draw(weights, particles_.size(), 0.5))
    likely.push_back(particles_[i].map_from_body);
  const double voxel = particles_.front().submap.surfaces().resolution();
  const auto now = static_cast<double>(particles_.size());
  const double wanted =
      std::min({kld_count(likely, kBinVoxels * voxel, kBinTurn, config_.kld_error),
                std::max(affordable_ > 0 ? affordable_ : kMostGrowth * now, kFewest),
                kMostGrowth * now + 1, static_cast<double>(config_.most_particles)});
  return static_cast<size_t>(std::abs(wanted - now) > kWorthAChange * now ? std::ceil(wanted)
                                                                          : now);
}

// Insertion is the dear part, so it happens only for survivors, and before they are duplicated.
void ParticleFilter::resample_and_insert(const TimeBudget& budget, size_t scan,
                                         const std::function<void(Particle&)>& insert) {
  const std::vector<double> current = weights();
  const size_t weighed = particles_.size();
  const size_t count = next_count(current);
  const bool redraws =
      count != weighed || effective_count(current) < static_cast<double>(weighed) / 2;
  std::vector<size_t> copies(weighed, redraws ? 0 : 1);
  if (redraws) {
    const double phase = Random(seed_, Stream::resampling, scan).uniform();
    for (const size_t i : systematic_draw(current, count, phase)) ++copies[i];
  }

  std::vector<size_t> survivors = first_numbers(weighed);
  std::erase_if(survivors, [&](size_t i) { return copies[i] == 0; });
  if (budget.is_limited())
    std::ranges::sort(survivors, std::greater(), [&](size_t i) { return current[i]; });
  const size_t done =
      budget.spend(kInsertUntil, survivors, [&](size_t i) { insert(particles_[i]); });
  for (const size_t i : std::span(survivors).subspan(done)) copies[i] = 0;

  std::vector<Particle> next;
  next.reserve(count);
  for (size_t i = 0; i < weighed; ++i) {
    if (redraws) particles_[i].log_weight = 0;
    for (size_t copy = 1; copy < copies[i]; ++copy) next.push_back(particles_[i]);
    if (copies[i] > 0) next.push_back(std::move(particles_[i]));
  }
  particles_ = std::move(next);

  if (!budget.is_limited()) return;
  const double in_time = static_cast<double>(weighed) * kAimedFor / budget.share_used();
  affordable_ = affordable_ > 0 ? std::lerp(affordable_, in_time, 0.3) : in_time;
}

}  // namespace cenote
