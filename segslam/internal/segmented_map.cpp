#include "cenote/segslam/internal/segmented_map.hpp"

#include <tbb/parallel_for.h>

#include "cenote/core/internal/random.hpp"
#include "cenote/filter/internal/resampling.hpp"

namespace cenote {
namespace {

// Adds the drawn version of one segment to each sample, so that it ends at `world_from_end[i]`,
// and moves that pose back to the segment's start.
void extend_samples(std::vector<MapSample>& samples, std::vector<Pose>& world_from_end,
                    std::vector<Particle>& versions, const std::vector<size_t>& drawn,
                    const Pose& start, double range) {
  tbb::parallel_for(size_t{0}, versions.size(), [&](size_t version) {
    if (std::ranges::count(drawn, version) > 0) versions[version].submap.evidence(range);
  });
  for (size_t i = 0; i < samples.size(); ++i) {
    Submap evidence_only = versions[drawn[i]].submap;
    evidence_only.forget_surfaces();
    const Pose world_from_map = world_from_end[i] * versions[drawn[i]].map_from_body.inverse();
    samples[i].pieces.push_back({evidence_only.evidence(range), world_from_map});
    world_from_end[i] = world_from_map * start;
  }
}

}  // namespace

Segment segment_of(const ParticleFilter& filter, const Pose& start, size_t first_scan) {
  Segment segment{start, filter.mean_path(), filter.particles().front().submap.keyframes(),
                  filter.particles(), filter.weights()};
  for (Keyframe& keyframe : segment.keyframes) {
    keyframe.map_from_body = segment.path[keyframe.observation->index - first_scan];
  }
  for (Particle& version : segment.versions) version.submap.forget_surfaces();
  return segment;
}

void SegmentedMap::add(Segment segment) { segments_.push_back(std::move(segment)); }

// The same segment always gives the same draw, so that few of its versions are ever traced.
std::vector<size_t> SegmentedMap::draw_versions(size_t segment, size_t count) const {
  Random random(seed_, Stream::map_sample, segment);
  std::vector<size_t> drawn = systematic_draw(segments_[segment].weights, count, random.uniform());
  for (size_t i = count; i > 1; --i) std::swap(drawn[i - 1], drawn[random.index(i)]);
  return drawn;
}

std::vector<MapSample> SegmentedMap::draw_samples(ParticleFilter& filter, const Pose& open_start,
                                                  const Pose& world_from_body, size_t count,
                                                  size_t depth) {
  std::vector<MapSample> samples(count);
  std::vector<Pose> world_from_end(count, world_from_body);
  const double phase = Random(seed_, Stream::map_sample, segments_.size()).uniform();
  extend_samples(samples, world_from_end, filter.particles(),
                 systematic_draw(filter.weights(), count, phase), open_start, sample_range_);

  const size_t oldest = segments_.size() - std::min(depth, segments_.size());
  for (size_t i = segments_.size(); i-- > oldest;) {
    extend_samples(samples, world_from_end, segments_[i].versions, draw_versions(i, count),
                   segments_[i].start, sample_range_);
  }
  for (; oldest_traced_ < oldest; ++oldest_traced_) {
    for (Particle& version : segments_[oldest_traced_].versions) version.submap.forget_evidence();
  }
  oldest_traced_ = oldest;
  return samples;
}

}  // namespace cenote
