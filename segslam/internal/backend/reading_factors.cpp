// How the reading log's ranges and landmarks enter the segmented map's graph.

#include <algorithm>

#include "cenote/core/internal/statistics.hpp"
#include "cenote/segslam/internal/backend/segmented_map.hpp"

namespace cenote {

GraphPoint SegmentedMap::point_at(size_t scan, const Vector3& in_track) const {
  const size_t index = binding_before(scan);
  const NodeBinding& last = bindings_[index];
  if (index + 1 == bindings_.size() || bindings_[index + 1].follows_loss || scan < last.scan)
    return GraphPoint::on(last.node, last.node_from_track * in_track);
  const NodeBinding& next = bindings_[index + 1];
  return {{last.node, next.node},
          {last.node_from_track * in_track, next.node_from_track * in_track},
          static_cast<double>(scan - last.scan) / static_cast<double>(next.scan - last.scan)};
}

// The first node never moves, so it carries the beacons. Only its island is in their frame.
std::optional<RangeFactor> SegmentedMap::factor_of(const ReadingLog::Entry<RadioRange>& range,
                                                   std::span<const size_t> islands) const {
  const auto& [when, reading] = range;
  if (!reading.beacon || bindings_.empty() || when.scan >= path_.size() ||
      island_at(when.scan, islands) != 0)
    return std::nullopt;
  return RangeFactor{point_at(when.scan, when.pose_among(path_).translation()),
                     GraphPoint::on(0, graph_.world_from_node[0].inverse() * *reading.beacon),
                     reading.distance, reading.sigma};
}

std::vector<LandmarkVisit> SegmentedMap::placed(std::span<const ReadingLog::Visit> visits) const {
  const std::vector<size_t> island_of = islands();
  std::vector<LandmarkVisit> all;
  for (const auto& [scan, seen] : visits)
    all.push_back({seen, point_at(scan, path_[scan] * seen.position), island_at(scan, island_of)});
  return all;
}

std::vector<Closure> SegmentedMap::take_up(const ReadingLog& reading_log) {
  if (reading_log.is_empty() || bindings_.empty()) return {};
  const std::vector<ReadingLog::Visit> visits = reading_log.visits(path_);
  std::vector<Closure> closures;
  for (size_t tries = entries_.size(); tries > 0 && was_ever_lost_; --tries) {
    const auto joins = joins_by(placed(visits), graph_.world_from_node, graph_.motion);
    if (joins.empty()) break;
    closures.push_back(join_islands(joins.front(), visits));
  }

  graph_.range_factors = landmark_factors(placed(visits));
  const std::vector<size_t> island_of = islands();
  for (const ReadingLog::Entry<RadioRange>& range : reading_log.own_ranges()) {
    if (const std::optional<RangeFactor> factor = factor_of(range, island_of))
      graph_.range_factors.push_back(*factor);
  }

  std::vector<double> new_errors;
  for (const RangeFactor& factor : graph_.range_factors) {
    if (last_was_kept_ &&
        std::max(factor.one.nodes[1], factor.other.nodes[1]) >= entries_.back().node)
      new_errors.push_back(std::abs(factor.error(graph_.world_from_node)));
  }
  unsolved_segments_ += new_errors.empty() ? 0 : 1;
  ranges_are_due_ = !closures.empty() || percentile(new_errors, 0.75) > config_.resolution;
  return closures;
}

std::vector<RangeVerdict> SegmentedMap::verdicts_on(const ReadingLog& reading_log) const {
  const std::vector<size_t> island_of = islands();
  std::vector<RangeVerdict> verdicts;
  for (const ReadingLog::Entry<RadioRange>& range : reading_log.own_ranges()) {
    const std::optional<RangeFactor> factor = factor_of(range, island_of);
    verdicts.push_back({range.reading});
    if (!factor) continue;
    verdicts.back().error = factor->error(graph_.world_from_node);
    verdicts.back().weight = factor->weight(graph_.world_from_node);
  }
  return verdicts;
}

}  // namespace cenote
