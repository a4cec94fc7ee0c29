#include "cenote/filter/internal/particles/mapping_filter.hpp"

#include <tbb/parallel_for_each.h>

#include "cenote/filter/internal/particles/filter_fields.hpp"

namespace cenote {

MappingFilter::MappingFilter(const FilterConfig& config, uint64_t seed)
    : config_(validated(config)), seed_(seed), keyframes_(config) {}

Estimate MappingFilter::update(ScanModel& model, const TimeBudget& budget) {
  const std::optional<Step> step = model.propose(*this);
  if (step && !keyframes_.select(model.observation(), mean(), *step, resolution())) {
    history_.back().later_steps.push_back(step->motion);
    return {mean()};
  }
  const KeyframeError error = model.weigh(*this, budget);
  const Pose map_from_body = mean();
  resample_and_insert(model, budget);
  record();
  keyframes_.note_keyframe(map_from_body);
  return {map_from_body, true, error};
}

void MappingFilter::restart(const std::vector<Start>& starts, const Pose& map_from_body) {
  std::vector<double> chances;
  for (const Start& start : starts) chances.push_back(std::log(start.probability));
  const double phase = Random(seed_, Stream::topology, restarts_++).uniform();
  const size_t count = is_adaptive() && size() > 1 ? size() : config_.particles;
  const auto calibration = particles_.empty() ? nullptr : heaviest().calibration;
  tbb::parallel_for_each(particles_, [](Particle& each) { each.submap.forget_surfaces(); });
  particles_.clear();
  const auto likeliest = static_cast<size_t>(std::ranges::max_element(chances) - chances.begin());
  for (const size_t topology : count == 1
                                   ? std::vector{likeliest}
                                   : systematic_draw(normalised_weights(chances), count, phase)) {
    particles_.push_back(
        {map_from_body, Submap(starts[topology].map), topology, 0, size(), calibration});
  }
  history_.clear();
  record();
}

void MappingFilter::forget_paths() {
  for (size_t i = 0; i < particles_.size(); ++i) {
    particles_[i].submap.forget_keyframes();
    particles_[i].parent = i;
  }
  history_.clear();
  record();
}

void MappingFilter::replace_scans(std::span<const std::shared_ptr<const Observation>> scans) {
  for (Particle& particle : particles_) {
    Submap redrawn{Octree(resolution())};
    for (const Keyframe& each : particle.submap.keyframes())
      redrawn.add({scans[each.observation->index], each.map_from_body});
    particle.submap = std::move(redrawn);
  }
}

void MappingFilter::reward(size_t topology, double log_likelihood) {
  for (Particle& particle : particles_) {
    if (particle.topology == topology) particle.log_weight += log_likelihood;
  }
}

void MappingFilter::record() {
  Generation& generation = history_.emplace_back();
  for (Particle& particle : particles_) {
    generation.parents.push_back(std::exchange(particle.parent, generation.poses.size()));
    generation.poses.push_back(particle.map_from_body);
  }
}

std::vector<Pose> MappingFilter::mean_path() const {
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
