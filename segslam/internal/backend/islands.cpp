// The parts into which losses of tracking cut the segmented map, and how they are joined again.

#include "cenote/core/internal/geometry.hpp"
#include "cenote/segslam/internal/backend/config.hpp"
#include "cenote/segslam/internal/backend/segmented_map.hpp"

namespace cenote {

std::vector<size_t> SegmentedMap::islands() const {
  std::vector<size_t> island(entries_.size(), entries_.size());
  for (size_t first = 0; first < entries_.size(); ++first) {
    for (std::vector<size_t> open{first}; !open.empty();) {
      const size_t segment = open.back();
      open.pop_back();
      if (island[segment] <= first) continue;
      island[segment] = first;
      for (const Link& link : entries_[segment].links) {
        if (!link.is_guess) open.push_back(link.segment);
      }
    }
  }
  return island;
}

size_t SegmentedMap::island_at(size_t scan, std::span<const size_t> islands) const {
  return bindings_.empty() ? 0 : islands[bindings_[binding_before(scan)].segment];
}

// An island may be turned any way round, which is too far for the solver, so the younger of two
// that join is first moved as a whole.
void SegmentedMap::move_island(size_t island, const Pose& move) {
  const std::vector<size_t> island_of = islands();
  for (size_t i = 0; i < entries_.size(); ++i) {
    if (island_of[i] != island) continue;
    const size_t end =
        i + 1 < entries_.size() ? entries_[i + 1].node : graph_.world_from_node.size();
    for (size_t node = entries_[i].node; node < end; ++node)
      graph_.world_from_node[node] = move * graph_.world_from_node[node];
    for (Link& link : entries_[i].links) link.position = move * link.position;
  }
}

void SegmentedMap::join_islands(const Anchor& anchor, const Pose& start) {
  if (!was_ever_lost_) return;
  const std::vector<size_t> island = islands();
  const size_t earlier = island[anchor.link.segment];
  if (earlier == island.back()) return;
  const Pose move = world_from_track(anchor.link.segment) * anchor.then_from_now * start *
                    graph_.world_from_node[entries_.back().node].inverse();
  move_island(std::max(earlier, island.back()), earlier > island.back() ? move.inverse() : move);
}

Closure SegmentedMap::join_islands(const LandmarkJoin& join,
                                   std::span<const ReadingLog::Visit> visits) {
  const auto [earlier, later] = std::minmax(visits[join.earlier].scan, visits[join.later].scan);
  const ReadingLog::Visit& moved = visits[join.later];
  const Vector3 before = poses()[moved.scan] * moved.in_body.position;
  move_island(island_at(moved.scan, islands()), join.move);
  add_link(bindings_[binding_before(later)].segment,
           {bindings_[binding_before(earlier)].segment, join.move * before,
            square(2 * moved.in_body.sigma), square(kPoseGraph.landmark_turn_sigma)});
  ++loop_count_;
  const std::vector<Pose> placed = poses();
  return {later,
          earlier,
          placed[earlier].inverse() * placed[later],
          (join.move * before - before).norm(),
          0,
          0,
          {}};
}

}  // namespace cenote
