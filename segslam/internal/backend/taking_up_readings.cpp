// How the reading log's ranges and landmarks enter the segmented map's graph.

#include <algorithm>

#include "cenote/core/internal/statistics.hpp"
#include "cenote/segslam/internal/backend/config.hpp"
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

GraphPoint SegmentedMap::point_at(const Instant& when, const Vector3& in_body) const {
  return point_at(when.scan, when.pose_among(path_) * in_body);
}

// A survey is in the frame of the fixes. With none it is in the first node's, which never moves.
FactorPoint SegmentedMap::surveyed(const Vector3& place) const {
  return is_georeferenced() ? FactorPoint{GraphPoint::on(earth_node_, place - earth_offset_)}
                            : FactorPoint::fixed_at(place);
}

// Only the first island is in the beacons' frame.
void SegmentedMap::add_ranges(std::span<const ReadingLog::Entry<RadioRange>> ranges) {
  const std::vector<size_t> island_of = islands();
  std::vector<std::optional<RadioMap::Taken>> taken;
  std::map<std::string, std::vector<RadioMap::Taken>> unplaced;
  for (const auto& [when, range] : ranges) {
    taken.emplace_back();
    if (when.scan >= path_.size() || island_at(when.scan, island_of) != 0) continue;
    taken.back() = {point_at(when, range.antenna), range};
    if (!range.beacon && !radios_.anchor(range.other) && !is_robot_name(range.other))
      unplaced[range.other].push_back(*taken.back());
  }
  for (const auto& [name, group] : unplaced) radios_.try_to_place(group, graph_);
  range_factors_.assign(ranges.size(), nullptr);
  for (size_t i = 0; i < ranges.size(); ++i) {
    const RadioRange& range = ranges[i].reading;
    const auto anchor = range.beacon ? surveyed(*range.beacon) : radios_.anchor(range.other);
    if (!taken[i] || !anchor) continue;
    graph_.add(radios_.factor_of(*taken[i], *anchor, graph_));
    range_factors_[i] = graph_.factors.back();
  }
}

std::vector<LandmarkVisit> SegmentedMap::placed(std::span<const ReadingLog::Visit> visits) const {
  const std::vector<size_t> island_of = islands();
  std::vector<LandmarkVisit> all;
  for (const auto& [scan, seen, surveyed_place] : visits)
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
  graph_.factors.clear();
  add_fixes(reading_log.fixes());
  add_ranges(reading_log.own_ranges());
  const std::vector<size_t> island_of = islands();
  for (const auto& [scan, seen, place] : visits) {
    if (place && island_at(scan, island_of) == 0)
      graph_.add(same_point_factor({point_at(Instant{scan}, seen.position)}, surveyed(*place),
                                   seen.sigma));
  }
  ranges_are_due_ = has_new_error() || !closures.empty();
  return closures;
}

// Whether the readings of the latest segment disagree with it by more than a voxel and their noise.
bool SegmentedMap::has_new_error() {
  const auto is_new = [&](size_t node) {
    return last_was_kept_ && node >= entries_.back().node && node != earth_node_;
  };
  std::vector<double> voxels;
  for (const RangeFactor& factor : graph_.range_factors) {
    if (is_new(std::max(factor.one.nodes[1], factor.other.nodes[1])))
      voxels.push_back(std::abs(factor.error(graph_.world_from_node)) / config_.resolution);
  }
  std::vector<double> sigmas;
  for (const auto& factor : graph_.factors) {
    if (std::ranges::any_of(factor->nodes, is_new))
      sigmas.push_back(residual_of(*factor, graph_).norm());
  }
  unsolved_segments_ += voxels.empty() && sigmas.empty() ? 0 : 1;
  return percentile(voxels, 0.75) > 1 || percentile(sigmas, 0.75) > kPoseGraph.sigmas_worth_solving;
}

ReadingResults SegmentedMap::results_of(const ReadingLog& reading_log) const {
  ReadingResults results;
  for (size_t i = 0; const auto& [when, range] : reading_log.own_ranges()) {
    const Factor* factor = i < range_factors_.size() ? range_factors_[i++].get() : nullptr;
    results.ranges.push_back(factor != nullptr ? verdict_on(range, *factor, graph_)
                                               : RangeVerdict{range});
  }
  for (size_t i = 0; i < fix_factors_.size(); ++i)
    results.fixes.push_back(verdict_on(reading_log.fixes()[i].reading, *fix_factors_[i], graph_));
  radios_.report(graph_, results);
  if (aerial_matches_ > 0) results.aerial_matches = aerial_matches_;
  return results;
}

}  // namespace cenote
