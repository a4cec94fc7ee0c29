#include "cenote/segslam/internal/belief_entropy.hpp"

#include <tbb/parallel_for.h>

#include <numeric>

#include "cenote/core/internal/thinning.hpp"
#include "cenote/filter/internal/particles/consistency.hpp"
#include "cenote/octree/internal/averaging.hpp"
#include "cenote/segslam/internal/belief.hpp"
#include "cenote/segslam/internal/slam_state.hpp"

namespace cenote {
namespace {

constexpr size_t kPoseSamples = 100;

void trace_into(Octree& map, std::span<const Keyframe> keyframes) {
  for (const Keyframe& each : keyframes)
    map.insert(*each.observation->scan.read(), each.map_from_sensor());
}

double mean_entropy_of(std::span<const Octree> maps) {
  double sum = 0;
  for (const Octree& map : maps) sum += map.statistics().entropy_bits;
  return sum / static_cast<double>(maps.size());
}

std::optional<double> link_entropy(const SegmentedMap& map, double resolution) {
  constexpr size_t kMostLinks = 40;
  std::vector<std::array<size_t, 2>> links;
  for (size_t segment = 0; segment < map.entries().size(); ++segment) {
    for (const Link& link : map.entries()[segment].links) {
      if (link.segment < segment && !link.is_guess) links.push_back({link.segment, segment});
    }
  }
  if (links.empty()) return std::nullopt;
  links = strided(links, kMostLinks);
  std::vector<double> bits(links.size());
  tbb::parallel_for(size_t{0}, links.size(), [&](size_t i) {
    Octree fused(resolution);
    for (const size_t segment : links[i]) {
      std::vector<Keyframe> keyframes = map.entries()[segment].segment.keyframes;
      for (size_t k = 0; k < keyframes.size(); ++k)
        keyframes[k].map_from_body = map.world_from_keyframe(segment, k);
      trace_into(fused, keyframes);
    }
    bits[i] = fused.statistics().entropy_bits;
  });
  return std::accumulate(bits.begin(), bits.end(), 0.0) / static_cast<double>(bits.size());
}

}  // namespace

BeliefEntropy Belief::entropy(size_t map_samples) const {
  constexpr size_t kMoments = 60;
  const Slam::State& state = state_;
  if (!state.has_segments()) {
    const MapStatistics all = state.plain_map.statistics();
    std::vector<MapGrowth> growth = state.plain_growth;
    if (growth.empty() || growth.back().scan + 1 < state.as_reported.size())
      growth.push_back({state.as_reported.size() - 1, all});
    return {{}, all.entropy_bits, all.entropy_bits, {}, state.plain_map, growth};
  }

  const Motion motion = *state.config.motion;
  const Octree blank(state.config.resolution);
  const auto sampled = [&](size_t sample) {
    return state.in_largest_island(state.sampler.complete_sample(state.tracker, sample));
  };
  std::vector<Octree> maps(map_samples, blank);
  tbb::parallel_for(size_t{0}, maps.size(), [&](size_t i) { trace_into(maps[i], sampled(i)); });
  const AverageMap average = average_of(maps);

  const std::vector<Keyframe> best =
      state.in_largest_island(keyframes_in_world(state.tracker, state.tracker.map().placements()));
  const size_t moments = std::min(kMoments, best.size());
  const auto end_of = [&](size_t moment) { return moment * best.size() / moments; };
  std::vector<std::vector<Pose>> clouds(moments);
  for (size_t sample = 0; sample < kPoseSamples; ++sample) {
    const std::vector<Keyframe> keyframes = sampled(sample);
    for (size_t i = 0; i < moments; ++i)
      clouds[i].push_back(keyframes[end_of(i + 1) - 1].map_from_body);
  }
  std::vector<MapGrowth> growth;
  Octree grown_map = blank;
  for (size_t i = 0; i < moments; ++i) {
    trace_into(grown_map, std::span(best).subspan(end_of(i), end_of(i + 1) - end_of(i)));
    growth.push_back({best[end_of(i + 1) - 1].observation->index, grown_map.statistics(),
                      pose_entropy_bits(clouds[i], motion)});
  }
  return {pose_entropy_bits(pose_samples(kPoseSamples), motion),
          mean_entropy_of(maps),
          average.entropy_bits,
          link_entropy(state.tracker.map(), state.config.resolution),
          average.map,
          growth};
}

}  // namespace cenote
