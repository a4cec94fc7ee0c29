#include "cenote/segslam/internal/samples/map_sampler.hpp"

#include <tbb/parallel_for_each.h>

#include "cenote/core/internal/random.hpp"
#include "cenote/filter/internal/particles/resampling.hpp"
#include "cenote/octree/internal/storage.hpp"
#include "cenote/segslam/internal/backend/chain_drift.hpp"
#include "cenote/segslam/internal/samples/config.hpp"
#include "cenote/segslam/internal/samples/live_map.hpp"

namespace cenote {

/// One segment, as each sample has it.
struct MapSampler::DrawnSegment {
  struct Draw {
    Submap* version;
    Pose world_from_map;
  };

  std::optional<size_t> index;  ///< none for the open one
  std::vector<Draw> draws;
  bool differs = false;  ///< in some sample, from the best map
};

namespace {

bool is_same_pose(const Pose& one, const Pose& other, double resolution) {
  const Vector6 apart = difference(one, other);
  return apart.head<3>().norm() / resolution + kMapSampler.lever_voxels * apart.tail<3>().norm() <
         kMapSampler.same_voxels;
}

bool have_same_shape(const Submap& one, const Submap& other, double resolution) {
  return std::ranges::equal(
      one.keyframes(), other.keyframes(), [&](const Keyframe& own, const Keyframe& others) {
        return is_same_pose(own.map_from_body, others.map_from_body, resolution);
      });
}

// A few versions, which the samples take in turn. Those that are alike are traced only once.
std::vector<Submap*> drawn_versions(std::vector<Particle>& versions,
                                    std::span<const double> weights, double phase,
                                    double resolution) {
  std::vector<Submap*> drawn;
  for (const size_t i : systematic_draw(weights, kMapSampler.traced_versions, phase)) {
    const auto twin = std::ranges::find_if(drawn, [&](const Submap* known) {
      return have_same_shape(*known, versions[i].submap, resolution);
    });
    drawn.push_back(twin == drawn.end() ? &versions[i].submap : *twin);
  }
  return drawn;
}

// The keyframe that comes nearest to any of the places, and how near.
std::pair<size_t, double> keyframe_nearest(const Segment& segment, const Placements& placements,
                                           std::span<const Vector3> places) {
  std::pair nearest{size_t{0}, std::numeric_limits<double>::infinity()};
  for (size_t i = 0; i < segment.keyframes.size(); ++i) {
    const Vector3 position =
        placed_by(placements, segment.keyframes[i]).map_from_body.translation();
    for (const Vector3& place : places) {
      if (const double distance = (position - place).norm(); distance < nearest.second)
        nearest = {i, distance};
    }
  }
  return nearest;
}

}  // namespace

std::vector<MapSample> MapSampler::draw(Tracker& tracker, const Placements& placements,
                                        size_t count, size_t depth) {
  std::vector<ChainEntry> chain = tracker.chain();
  chain.resize(std::min(chain.size(), depth));
  const Vector3 robot =
      placements.stretches.back().world_from_track * tracker.track_from_body().translation();
  return traced(tracker, drawn(tracker, placements, count, chain, {&robot, 1}));
}

std::vector<MapSample> MapSampler::draw_around(Tracker& tracker, const Placements& placements,
                                               size_t count, std::span<const Vector3> places) {
  const std::vector<ChainEntry> chain = tracker.chain();
  std::set<size_t> around;
  for (const ChainEntry& item : chain) {
    if (around.size() == kMapSampler.segments_around) break;
    const Segment& segment = tracker.map().entries()[item.segment].segment;
    if (!item.is_guess && keyframe_nearest(segment, placements, places).second <
                              config_.sample_range_voxels * config_.resolution / 2)
      around.insert(item.segment);
  }
  const auto is_around = [&](size_t segment) { return around.contains(segment); };
  std::vector<DrawnSegment> segments =
      drawn(tracker, placements, count, pruned(chain, is_around), places);
  std::erase_if(segments,
                [&](const DrawnSegment& each) { return each.index && !is_around(*each.index); });
  if (std::ranges::none_of(segments, &DrawnSegment::differs)) return {};
  return traced(tracker, segments);
}

// A version is rigid, so it is placed by its keyframe that is nearest to the places of interest.
// The open segment is placed by the robot.
std::vector<MapSampler::DrawnSegment> MapSampler::drawn(Tracker& tracker,
                                                        const Placements& placements, size_t count,
                                                        std::span<const ChainEntry> chain,
                                                        std::span<const Vector3> places) const {
  SegmentedMap& map = tracker.map();
  const Segment open = tracker.open_segment();
  const Pose& world_from_now = placements.stretches.back().world_from_track;
  std::vector<SampledDrift> drifts;
  for (size_t sample = 0; sample < count; ++sample)
    drifts.push_back(drift_in_sample(map, open, chain, config_.seed, sample));

  std::vector<DrawnSegment> segments;
  for (size_t link = 0; link <= chain.size(); ++link) {
    DrawnSegment& own = segments.emplace_back();
    if (link > 0) own.index = chain[link - 1].segment;
    const Segment& segment = own.index ? map.entries()[*own.index].segment : open;
    // The same phase until the next cut draws much the same particles, so that few are ever traced.
    const double phase = Random(config_.seed, Stream::map_sample, segment.first_scan).uniform();
    const std::vector<Submap*> versions =
        own.index ? drawn_versions(map.versions_of(*own.index), segment.weights, phase,
                                   config_.resolution)
                  : drawn_versions(tracker.filter().particles(), tracker.filter().weights(), phase,
                                   config_.resolution);
    own.differs = versions.front() != versions.back();
    const size_t at = own.index ? keyframe_nearest(segment, placements, places).first
                                : segment.keyframes.size() - 1;
    for (size_t sample = 0; sample < count; ++sample) {
      Submap* version = versions[sample % versions.size()];
      if (segment.keyframes.empty()) {
        own.draws.push_back({version, world_from_now});
        continue;
      }
      const Pose best = placed_by(placements, segment.keyframes[at]).map_from_body;
      const Pose& move = own.index ? drifts[sample].closed[link - 1][at] : drifts[sample].open[at];
      const Pose sampled = world_from_now * move * world_from_now.inverse() * best;
      own.draws.push_back({version, sampled * version->keyframes()[at].map_from_body.inverse()});
      own.differs = own.differs || !is_same_pose(sampled, best, config_.resolution);
    }
  }
  return segments;
}

std::vector<MapSample> MapSampler::traced(Tracker& tracker,
                                          std::span<const DrawnSegment> segments) {
  const double range = config_.sample_range_voxels * config_.resolution;
  std::set<Submap*> versions;
  std::set<size_t> unused = std::exchange(traced_, {});
  for (const DrawnSegment& segment : segments) {
    for (const DrawnSegment::Draw& draw : segment.draws) versions.insert(draw.version);
    if (!segment.index) continue;
    traced_.insert(*segment.index);
    unused.erase(*segment.index);
  }
  for (const size_t segment : unused) {
    for (Particle& version : tracker.map().versions_of(segment)) version.submap.forget_evidence();
  }
  tbb::parallel_for_each(versions, [&](Submap* version) { version->evidence(range); });

  std::vector<MapSample> samples(segments.front().draws.size());
  for (const DrawnSegment& segment : segments) {
    for (size_t sample = 0; const auto& [version, world_from_map] : segment.draws) {
      Octree evidence = version->evidence(range);
      OctreeStorage::of(evidence).surface = {};
      samples[sample++].pieces.push_back({std::move(evidence), world_from_map});
    }
  }
  return samples;
}

std::vector<Keyframe> MapSampler::complete_sample(const Tracker& tracker, size_t sample) const {
  const SegmentedMap& map = tracker.map();
  const std::vector<ChainEntry> chain = tracker.chain();
  const SampledDrift drift =
      drift_in_sample(map, tracker.open_segment(), chain, config_.seed, sample);
  const auto first = std::ranges::find(chain, 0U, &ChainEntry::segment);
  if (first == chain.end()) return {};
  // The start stays where it is, and not the robot.
  const Pose world_from_now = map.world_from_track(0) * first->then_from_now *
                              drift.closed[first - chain.begin()].front().inverse();

  std::vector<Keyframe> keyframes;
  for (size_t link = 0; link < chain.size(); ++link) {
    const Segment& segment = map.entries()[chain[link].segment].segment;
    for (size_t i = 0; i < segment.keyframes.size(); ++i) {
      keyframes.push_back(
          {segment.keyframes[i].observation, world_from_now * drift.closed[link][i] *
                                                 chain[link].then_from_now.inverse() *
                                                 segment.keyframes[i].map_from_body});
    }
  }
  std::ranges::sort(keyframes, {},
                    [](const Keyframe& keyframe) { return keyframe.observation->index; });
  return keyframes;
}

}  // namespace cenote
