// How the logbook's ranges and landmarks enter the segmented map's graph.

#include <algorithm>

#include "cenote/core/internal/statistics.hpp"
#include "cenote/segslam/internal/segmented_map.hpp"

namespace cenote {

Spot SegmentedMap::spot_at(size_t scan, const Vector3& in_track) const {
  const size_t index = fix_before(scan);
  const Fix& last = fixes_[index];
  if (index + 1 == fixes_.size() || fixes_[index + 1].follows_loss || scan < last.scan)
    return Spot::on(last.node, last.node_from_track * in_track);
  const Fix& next = fixes_[index + 1];
  return {{last.node, next.node},
          {last.node_from_track * in_track, next.node_from_track * in_track},
          static_cast<double>(scan - last.scan) / static_cast<double>(next.scan - last.scan)};
}

// The first node never moves, so it carries the beacons. Only its island is in their frame.
std::optional<Span> SegmentedMap::span_of(const Logbook::Entry<RadioRange>& range,
                                          std::span<const size_t> islands) const {
  const auto& [when, reading] = range;
  if (!reading.beacon || fixes_.empty() || when.scan >= path_.size() ||
      island_at(when.scan, islands) != 0)
    return std::nullopt;
  return Span{spot_at(when.scan, when.pose_among(path_).translation()),
              Spot::on(0, graph_.world_from_node[0].inverse() * *reading.beacon), reading.distance,
              reading.sigma};
}

std::vector<LandmarkVisit> SegmentedMap::placed(std::span<const Logbook::Visit> visits) const {
  const std::vector<size_t> island_of = islands();
  std::vector<LandmarkVisit> all;
  for (const auto& [scan, seen] : visits)
    all.push_back({seen, spot_at(scan, path_[scan] * seen.position), island_at(scan, island_of)});
  return all;
}

std::vector<Closure> SegmentedMap::take_up(const Logbook& logbook) {
  if (logbook.is_empty() || fixes_.empty()) return {};
  const std::vector<Logbook::Visit> visits = logbook.visits(path_);
  std::vector<Closure> closures;
  for (size_t tries = entries_.size(); tries > 0 && was_ever_lost_; --tries) {
    const auto joins = joins_by(placed(visits), graph_.world_from_node, graph_.motion);
    if (joins.empty()) break;
    closures.push_back(join_islands(joins.front(), visits));
  }

  graph_.spans = spans_between(placed(visits));
  const std::vector<size_t> island_of = islands();
  for (const Logbook::Entry<RadioRange>& range : logbook.own_ranges()) {
    if (const std::optional<Span> span = span_of(range, island_of)) graph_.spans.push_back(*span);
  }

  std::vector<double> new_errors;
  for (const Span& span : graph_.spans) {
    if (last_was_kept_ && std::max(span.one.nodes[1], span.other.nodes[1]) >= entries_.back().node)
      new_errors.push_back(std::abs(span.error(graph_.world_from_node)));
  }
  unsolved_segments_ += new_errors.empty() ? 0 : 1;
  spans_are_due_ = !closures.empty() || percentile(new_errors, 0.75) > config_.resolution;
  return closures;
}

std::vector<RangeVerdict> SegmentedMap::verdicts_on(const Logbook& logbook) const {
  const std::vector<size_t> island_of = islands();
  std::vector<RangeVerdict> verdicts;
  for (const Logbook::Entry<RadioRange>& range : logbook.own_ranges()) {
    const std::optional<Span> span = span_of(range, island_of);
    verdicts.push_back({range.reading});
    if (!span) continue;
    verdicts.back().error = span->error(graph_.world_from_node);
    verdicts.back().weight = span->weight(graph_.world_from_node);
  }
  return verdicts;
}

}  // namespace cenote
