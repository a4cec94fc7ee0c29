#include "cenote/segslam/internal/backend/chain.hpp"

#include <queue>

#include "cenote/core/internal/random.hpp"
#include "cenote/filter/internal/particles/resampling.hpp"

namespace cenote {
namespace {

struct Reached {
  double shift_variance;
  double turn_variance;
  size_t segment;
  std::optional<size_t> parent;
  size_t anchor;
  bool is_guess;
  Vector3 junction = Vector3::Zero();

  bool operator>(const Reached& other) const {
    return std::tie(shift_variance, segment, anchor) >
           std::tie(other.shift_variance, other.segment, other.anchor);
  }
};

}  // namespace

// A turn at a link moves the robot in proportion to its distance from there, so variances at the
// robot simply add along a chain, and Dijkstra's search finds the surest.
std::vector<ChainEntry> chain_from(const SegmentedMap& map, const Segment& open,
                                   const Vector3& track_position) {
  const std::vector<Anchor> anchors = map.anchors_of(open);
  std::vector<Pose> world_from_now;
  std::priority_queue<Reached, std::vector<Reached>, std::greater<>> queue;
  const auto cross = [&](const Reached& from, const Link& link) {
    const double lever =
        (world_from_now[from.anchor] * track_position - link.position).squaredNorm();
    queue.push({from.shift_variance + link.shift_variance + link.turn_variance * lever,
                from.turn_variance + link.turn_variance, link.segment, from.parent, from.anchor,
                from.is_guess || link.is_guess, link.position});
  };
  for (const Anchor& anchor : anchors) {
    world_from_now.push_back(map.world_from_track(anchor.link.segment) * anchor.then_from_now);
    cross({0, 0, 0, std::nullopt, world_from_now.size() - 1, false}, anchor.link);
  }

  std::vector<ChainEntry> chain;
  std::vector<bool> is_chained(map.entries().size(), false);
  while (!queue.empty()) {
    Reached next = queue.top();
    queue.pop();
    if (is_chained[next.segment]) continue;
    is_chained[next.segment] = true;
    chain.push_back({next.segment, next.parent,
                     map.world_from_track(next.segment).inverse() * world_from_now[next.anchor],
                     std::sqrt(next.shift_variance), std::sqrt(next.turn_variance), next.is_guess,
                     next.junction});
    next.parent = next.segment;
    for (const Link& link : map.entries()[next.segment].links) {
      if (!is_chained[link.segment]) cross(next, link);
    }
  }
  return chain;
}

size_t version_in_sample(const SegmentedMap& map, size_t segment, uint64_t seed, size_t sample) {
  const double phase = Random(seed, Stream::map_sample, segment, sample).uniform();
  return systematic_draw(map.entries()[segment].segment.weights, 1, phase).front();
}

std::vector<Pose> placements_in_sample(const SegmentedMap& map, std::span<const ChainEntry> chain,
                                       uint64_t seed, size_t sample) {
  // For each segment, how the sample moves whatever hangs from it, in the open segment's frame.
  std::vector<Pose> moves_children(map.entries().size(), Pose::Identity());
  std::vector<Pose> placements;
  for (const ChainEntry& item : chain) {
    const Segment& segment = map.entries()[item.segment].segment;
    const Particle& version = segment.versions[version_in_sample(map, item.segment, seed, sample)];
    const Pose inherited = item.parent ? moves_children[*item.parent] : Pose::Identity();
    const Pose version_from_best = item.then_from_now.inverse() * version.map_from_body *
                                   segment.end().inverse() * item.then_from_now;
    // Walking back in time a segment is met at its end, and walking forwards at its start.
    const bool backwards = !item.parent || *item.parent > item.segment;
    const Pose own = backwards ? inherited * version_from_best.inverse() : inherited;
    moves_children[item.segment] = backwards ? own : own * version_from_best;
    placements.push_back(item.then_from_now * own.inverse());
  }
  return placements;
}

Pose drift_in_sample(const SegmentedMap& map, std::span<const ChainEntry> chain, uint64_t seed,
                     size_t sample) {
  Pose drift = Pose::Identity();
  for (size_t link = 0; link < chain.size(); ++link) {
    const size_t own = chain[link].segment;
    const Segment& segment = map.entries()[own].segment;
    const Particle& version = segment.versions[version_in_sample(map, own, seed, sample)];
    const Pose world_from_track = map.world_from_track(own);
    const auto error_towards = [&](size_t neighbour, const Vector3& junction) {
      if (neighbour + 1 == own) return Pose::Identity();
      const auto distance_of = [&](const Keyframe& each) {
        return (world_from_track * each.map_from_body.translation() - junction).norm();
      };
      const size_t at = neighbour == own + 1
                            ? segment.keyframes.size() - 1
                            : std::ranges::min_element(segment.keyframes, {}, distance_of) -
                                  segment.keyframes.begin();
      return Pose(version.submap.keyframes()[at].map_from_body *
                  segment.keyframes[at].map_from_body.inverse());
    };
    const Pose entered = link + 1 < chain.size()
                             ? error_towards(chain[link + 1].segment, chain[link + 1].junction)
                             : Pose::Identity();
    const Pose left =
        error_towards(chain[link].parent.value_or(map.entries().size()), chain[link].junction);
    drift = world_from_track * entered.inverse() * left * world_from_track.inverse() * drift;
  }
  return drift;
}

}  // namespace cenote
