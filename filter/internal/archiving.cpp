// How the filter is stored in state.cenote.

#include <unordered_map>

#include "cenote/core/internal/archive.hpp"
#include "cenote/filter/internal/particle_filter.hpp"

namespace cenote {
namespace {

struct StoredObservations {
  std::unordered_map<const Observation*, uint64_t> numbers;
  std::vector<std::shared_ptr<const Observation>> loaded;
};

}  // namespace

// The contents follow the number only where it first appears.
void transfer(Archive& archive, std::shared_ptr<const Observation>& observation) {
  auto& [numbers, loaded] = archive.table<StoredObservations>();
  const auto contents = [&](Observation& each) {
    archive(each.index, each.body_from_sensor, each.scan);
  };
  if (!archive.is_loading()) {
    const auto [entry, is_new] = numbers.emplace(observation.get(), numbers.size());
    archive(entry->second);
    if (Observation copy; is_new) contents(copy = *observation);
    return;
  }
  uint64_t number = 0;
  archive(number);
  archive.require(number <= loaded.size(), "a scan's number");
  if (number == loaded.size()) {
    Observation read;
    contents(read);
    loaded.push_back(std::make_shared<const Observation>(std::move(read)));
  }
  observation = loaded[number];
}

void transfer(Archive& archive, Keyframe& keyframe) {
  archive(keyframe.observation, keyframe.map_from_body);
}

void Submap::archive(Archive& archive) { archive(map_, keyframes_, traced_); }

void transfer(Archive& archive, Particle& particle) {
  archive(particle.map_from_body, particle.submap, particle.topology, particle.log_weight,
          particle.parent);
}

void MotionModel::archive(Archive& archive) {
  archive(scale_.for_each_metre, scale_.information, heading_.for_each_metre, heading_.information,
          shift_excess_, turn_excess_);
}

void ParticleFilter::archive(Archive& archive) {
  archive(restarts_, particles_, last_keyframe_, scans_since_keyframe_, odometry_variance_,
          mounts_);
  const size_t count = particles_.size();
  archive.each(history_, [&](Generation& generation) {
    archive(generation.poses, generation.parents, generation.later_steps);
    archive.require(
        generation.poses.size() == count && generation.parents.size() == count &&
            std::ranges::all_of(generation.parents, [&](size_t parent) { return parent < count; }),
        "the particles' ancestry");
  });
  archive.require(count > 0 && !history_.empty(), "the particles");
}

}  // namespace cenote
