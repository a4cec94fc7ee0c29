#include "cenote/segslam/internal/backend/chain.hpp"

#include <queue>
#include <set>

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

std::vector<ChainEntry> pruned(std::vector<ChainEntry> chain,
                               const std::function<bool(size_t segment)>& is_wanted) {
  std::set<size_t> needed;
  for (auto item = chain.rbegin(); item != chain.rend(); ++item) {
    if (!needed.contains(item->segment) && !is_wanted(item->segment)) continue;
    needed.insert({item->segment, item->parent.value_or(item->segment)});
  }
  std::erase_if(chain, [&](const ChainEntry& item) { return !needed.contains(item.segment); });
  return chain;
}

}  // namespace cenote
