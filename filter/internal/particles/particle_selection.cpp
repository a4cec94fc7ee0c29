// Which particles live on: resampling, and the adaptive count.

#include <numeric>

#include "cenote/filter/internal/particles/config.hpp"
#include "cenote/filter/internal/particles/mapping_filter.hpp"
#include "cenote/filter/internal/particles/resampling.hpp"

namespace cenote {
namespace {

std::vector<size_t> first_numbers(size_t count) {
  std::vector<size_t> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

}  // namespace

// Under a time budget the order is random, so that dropping the last particles adds no bias.
void MappingFilter::for_each_in_time(const TimeBudget& budget, size_t scan,
                                     const std::function<void(size_t, Random)>& work) {
  std::vector<size_t> order = first_numbers(particles_.size());
  Random shuffle(seed_, Stream::budget, scan);
  for (size_t left = order.size(); budget.is_limited() && left > 1; --left)
    std::swap(order[left - 1], order[shuffle.index(left)]);
  const size_t done = budget.spend(kParticleCount.weigh_until, order,
                                   [&](size_t i) { work(i, random_for(scan, i)); });
  if (done < order.size()) keep(std::span(order).first(done));
}

void MappingFilter::keep_heaviest() {
  keep(std::array{static_cast<size_t>(&heaviest() - particles_.data())});
  is_sharp_ = true;
}

void MappingFilter::restore_count() {
  is_sharp_ = false;
  if (size() == 1) keep(std::vector<size_t>(config_.particles, 0));
}

size_t MappingFilter::next_count() const {
  if (!is_adaptive() || is_sharp_) return particles_.size();
  const auto now = static_cast<double>(particles_.size());
  const double wanted =
      std::min({kld_count(drawn(size()), kParticleCount.bin_voxels * resolution(),
                          kParticleCount.bin_turn, config_.kld_error),
                std::max(affordable_ > 0 ? affordable_ : kParticleCount.most_growth * now,
                         kParticleCount.fewest),
                kParticleCount.most_growth * now + 1, static_cast<double>(config_.most_particles)});
  return static_cast<size_t>(
      std::abs(wanted - now) > kParticleCount.worth_a_change * now ? std::ceil(wanted) : now);
}

// Insertion costs the most, so it happens only for survivors, and before they are duplicated.
void MappingFilter::resample_and_insert(const ScanModel& model, const TimeBudget& budget) {
  const std::vector<double> current = weights();
  const size_t count = next_count();
  const bool resamples = count != size() || needs_resampling();
  const double phase = Random(seed_, Stream::resampling, model.observation().index).uniform();
  std::vector<size_t> kept =
      resamples ? systematic_draw(current, count, phase) : first_numbers(size());

  std::vector<size_t> survivors;
  std::ranges::unique_copy(kept, std::back_inserter(survivors));
  if (budget.is_limited())
    std::ranges::sort(survivors, std::greater(), [&](size_t i) { return current[i]; });
  const size_t done = budget.spend(kParticleCount.insert_until, survivors,
                                   [&](size_t i) { model.insert(particles_[i]); });
  std::vector<bool> is_late(size(), false);
  for (const size_t i : std::span(survivors).subspan(done)) is_late[i] = true;
  std::erase_if(kept, [&](size_t i) { return is_late[i]; });
  keep(kept);
  if (resamples) level_weights();

  if (!budget.is_limited()) return;
  const double in_time =
      static_cast<double>(current.size()) * kParticleCount.aimed_for / budget.share_used();
  affordable_ = affordable_ > 0 ? std::lerp(affordable_, in_time, 0.3) : in_time;
}

}  // namespace cenote
