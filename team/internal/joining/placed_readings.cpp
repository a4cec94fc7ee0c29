#include "cenote/team/internal/joining/placed_readings.hpp"

#include <algorithm>

#include "cenote/segslam/internal/backend/reading_log.hpp"

namespace cenote::team {
namespace {

// A submap is rigid, so it cannot follow all that tracking did inside it.
constexpr double kWarpVoxels = 0.2;

}  // namespace

PlacedReadings::PlacedReadings(const SubmapDatabase& database, const Layout& layout,
                               const Basis& basis)
    : database_(database), basis_(basis) {
  Layout all = layout;
  all[kWorld] = {kWorld};
  for (const auto& [id, placed] : all) {
    nodes_[id] = ids_.size();
    ids_.push_back(id);
    poses_.push_back(placed.island_from_submap);
  }
  for (const auto& [id, placed] : all)
    islands_.push_back(nodes_.at(nodes_.contains(placed.island) ? placed.island : id));
  for (const auto& [key, stretch] : database.reading_batches) {
    if (!nodes_.contains(stretch->from) || !nodes_.contains(stretch->to) ||
        island_of(stretch->from) != island_of(stretch->to) || database.is_removed(stretch->to))
      continue;
    stretches_.push_back(stretch.get());
    by_name_and_end_[{database.name_of(stretch->to.author), stretch->track.back().time}] =
        stretch.get();
    for (const auto& [mean, sightings] : stretch->visits) {
      const Landmark seen{mean.id, mean.position,
                          std::hypot(mean.sigma, kWarpVoxels * basis.resolution), sightings};
      visits_.push_back(
          {seen, point_in(*stretch, *mean.time, mean.position), island_of(stretch->to)});
    }
  }
}

GraphPoint PlacedReadings::point_in(const ReadingBatch& stretch, double time,
                                    const Vector3& in_to) const {
  const double start = stretch.track.front().time;
  const double duration = std::max(stretch.track.back().time - start, 1e-3);
  return {{nodes_.at(stretch.from), nodes_.at(stretch.to)},
          {stretch.from_from_to * in_to, in_to},
          std::clamp((time - start) / duration, 0.0, 1.0)};
}

std::optional<GraphPoint> PlacedReadings::point_on_track(const ReadingBatch& stretch,
                                                         double time) const {
  constexpr double kSameTime = 1e-3;  // s
  const auto after =
      std::ranges::lower_bound(stretch.track, time - kSameTime, {}, &ReadingBatch::Waypoint::time);
  if (after == stretch.track.end()) return std::nullopt;
  Vector3 position = after->position.cast<double>();
  if (after->time > time + kSameTime) {
    if (after == stretch.track.begin()) return std::nullopt;
    const double gap = after->time - after[-1].time;
    if (gap > kLongestGapForReadings) return std::nullopt;
    position += (after->time - time) / gap * (after[-1].position.cast<double>() - position);
  }
  return point_in(stretch, time, position);
}

std::optional<GraphPoint> PlacedReadings::far_end_of(const RadioRange& range) const {
  if (range.beacon) return GraphPoint::on(nodes_.at(kWorld), *range.beacon);
  const auto found = by_name_and_end_.lower_bound({range.other, *range.time});
  if (found == by_name_and_end_.end() || found->first.first != range.other) return std::nullopt;
  return point_on_track(*found->second, *range.time);
}

std::optional<RangeFactor> PlacedReadings::factor_of(const ReadingBatch& stretch,
                                                     const RadioRange& range) const {
  const std::optional<GraphPoint> own = point_on_track(stretch, *range.time);
  const std::optional<GraphPoint> other = far_end_of(range);
  if (!own || !other || islands_[own->nodes[0]] != islands_[other->nodes[0]]) return std::nullopt;
  return RangeFactor{*own, *other, range.distance,
                     std::hypot(range.sigma, kWarpVoxels * basis_.resolution)};
}

std::vector<RangeFactor> PlacedReadings::range_factors() const {
  std::vector<RangeFactor> all = landmark_factors(visits_);
  for (const ReadingBatch* stretch : stretches_) {
    for (const RadioRange& range : stretch->ranges) {
      if (const std::optional<RangeFactor> factor = factor_of(*stretch, range))
        all.push_back(*factor);
    }
  }
  return all;
}

std::vector<PlacedReadings::Join> PlacedReadings::joins() const {
  std::set<std::pair<size_t, size_t>> separated;
  for (const Correction& each : database_.corrections) {
    if (each.kind == Correction::Kind::ban && nodes_.contains(each.submap) &&
        nodes_.contains(each.other))
      separated.insert(std::minmax({island_of(each.submap), island_of(each.other)}));
  }
  std::vector<Join> all;
  for (const LandmarkJoin& join : joins_by(visits_, poses_, basis_.motion)) {
    const size_t first = visits_[join.earlier].island;
    const size_t second = visits_[join.later].island;
    if (!separated.contains({first, second}))
      all.push_back({ids_[first], ids_[second], join.move, join.lies_so_already});
  }
  return all;
}

std::vector<Landmark> PlacedReadings::landmarks(const SubmapId& main_island) const {
  std::vector<Landmark> estimates;
  for (const LandmarkVisit& visit : visits_) {
    Landmark& estimate = estimates.emplace_back(visit.seen);
    estimate.position = visit.point.in_world(poses_);
    estimate.is_in_map = ids_[visit.island] == main_island;
  }
  return combined(estimates);
}

std::vector<RangeVerdict> PlacedReadings::verdicts() const {
  std::vector<RangeVerdict> all;
  for (const ReadingBatch* stretch : stretches_) {
    for (const RadioRange& range : stretch->ranges) {
      const std::optional<RangeFactor> factor = factor_of(*stretch, range);
      all.push_back({range, factor ? std::optional(factor->error(poses_)) : std::nullopt,
                     factor ? factor->weight(poses_) : 0, database_.name_of(stretch->to.author)});
    }
  }
  return all;
}

}  // namespace cenote::team
