#include "cenote/segslam/internal/samples/map_sampler.hpp"

#include <tbb/parallel_for.h>

#include "cenote/core/internal/random.hpp"
#include "cenote/filter/internal/particles/resampling.hpp"

namespace cenote {
namespace {

std::vector<Octree> evidence_of_versions(std::vector<Particle>& versions,
                                         const std::vector<size_t>& drawn, double range) {
  tbb::parallel_for(size_t{0}, versions.size(), [&](size_t version) {
    if (std::ranges::count(drawn, version) > 0) versions[version].submap.evidence(range);
  });
  std::vector<Octree> maps;
  for (const size_t version : drawn) {
    Submap evidence_only = versions[version].submap;
    evidence_only.forget_surfaces();
    maps.push_back(evidence_only.evidence(range));
  }
  return maps;
}

}  // namespace

std::vector<MapSample> MapSampler::draw(Tracker& tracker, const Pose& world_from_track,
                                        size_t count, size_t depth) {
  const double range = config_.sample_range_voxels * config_.resolution;
  SegmentedMap& map = tracker.map();
  std::vector<ChainEntry> chain =
      chain_from(map, tracker.open_segment(), tracker.track_from_body().translation());
  chain.resize(std::min(chain.size(), depth));

  // The same phase until the next cut draws much the same particles, so that few are ever traced.
  const double phase = Random(config_.seed, Stream::map_sample, map.closed_count()).uniform();
  const std::vector<size_t> particles = systematic_draw(tracker.filter().weights(), count, phase);
  const std::vector<Octree> open_maps =
      evidence_of_versions(tracker.filter().particles(), particles, range);
  std::vector<MapSample> samples;
  std::vector<std::vector<Pose>> placements;
  for (size_t i = 0; i < count; ++i) {
    const Pose& own = tracker.filter().particles()[particles[i]].map_from_body;
    samples.push_back(
        {{{open_maps[i], world_from_track * tracker.track_from_body() * own.inverse()}}});
    placements.push_back(placements_in_sample(map, chain, config_.seed, i));
  }

  // A segment closes with whatever evidence its particles had traced.
  std::set<size_t> unused = std::exchange(traced_, {});
  for (; segments_seen_ < map.entries().size(); ++segments_seen_) unused.insert(segments_seen_);
  for (size_t link = 0; link < chain.size(); ++link) {
    const size_t segment = chain[link].segment;
    std::vector<size_t> drawn(count);
    for (size_t i = 0; i < count; ++i) drawn[i] = version_in_sample(map, segment, config_.seed, i);
    const std::vector<Octree> maps = evidence_of_versions(map.versions_of(segment), drawn, range);
    for (size_t i = 0; i < count; ++i) {
      const Pose world_from_now = samples[i].pieces.front().world_from_map;
      samples[i].pieces.push_back({maps[i], world_from_now * placements[i][link].inverse()});
    }
    traced_.insert(segment);
    unused.erase(segment);
  }
  for (const size_t segment : unused) {
    for (Particle& version : map.versions_of(segment)) version.submap.forget_evidence();
  }
  return samples;
}

std::vector<Keyframe> MapSampler::complete_sample(const Tracker& tracker, size_t sample) const {
  const SegmentedMap& map = tracker.map();
  const std::vector<ChainEntry> chain =
      chain_from(map, tracker.open_segment(), tracker.track_from_body().translation());
  const std::vector<Pose> placements = placements_in_sample(map, chain, config_.seed, sample);
  const auto first = std::ranges::find(chain, 0U, &ChainEntry::segment);
  if (first == chain.end()) return {};
  const Pose world_from_now = map.world_from_track(0) * placements[first - chain.begin()];

  std::vector<Keyframe> keyframes;
  for (size_t link = 0; link < chain.size(); ++link) {
    const size_t segment = chain[link].segment;
    const Particle& version =
        map.entries()[segment]
            .segment.versions[version_in_sample(map, segment, config_.seed, sample)];
    for (const Keyframe& keyframe : version.submap.keyframes()) {
      keyframes.push_back({keyframe.observation,
                           world_from_now * placements[link].inverse() * keyframe.map_from_body});
    }
  }
  std::ranges::sort(keyframes, {},
                    [](const Keyframe& keyframe) { return keyframe.observation->index; });
  return keyframes;
}

}  // namespace cenote
