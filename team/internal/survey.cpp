#include "cenote/team/internal/survey.hpp"

#include <algorithm>

#include "cenote/segslam/internal/logbook.hpp"

namespace cenote::team {
namespace {

// A submap is rigid, so it cannot follow all that tracking did inside it.
constexpr double kWarpVoxels = 0.2;

}  // namespace

Survey::Survey(const Atlas& atlas, const Layout& layout, const Basis& basis)
    : atlas_(atlas), basis_(basis) {
  Layout all = layout;
  all[kWorld] = {kWorld};
  for (const auto& [id, placed] : all) {
    nodes_[id] = ids_.size();
    ids_.push_back(id);
    poses_.push_back(placed.island_from_submap);
  }
  for (const auto& [id, placed] : all)
    islands_.push_back(nodes_.at(nodes_.contains(placed.island) ? placed.island : id));
  for (const auto& [key, stretch] : atlas.soundings) {
    if (!nodes_.contains(stretch->from) || !nodes_.contains(stretch->to) ||
        island_of(stretch->from) != island_of(stretch->to) || atlas.is_removed(stretch->to))
      continue;
    stretches_.push_back(stretch.get());
    by_name_and_end_[{atlas.name_of(stretch->to.author), stretch->track.back().time}] =
        stretch.get();
    for (const auto& [mean, sightings] : stretch->visits) {
      const Landmark seen{mean.id, mean.position,
                          std::hypot(mean.sigma, kWarpVoxels * basis.resolution), sightings};
      visits_.push_back(
          {seen, spot_in(*stretch, *mean.time, mean.position), island_of(stretch->to)});
    }
  }
}

Spot Survey::spot_in(const Soundings& stretch, double time, const Vector3& in_to) const {
  const double start = stretch.track.front().time;
  const double duration = std::max(stretch.track.back().time - start, 1e-3);
  return {{nodes_.at(stretch.from), nodes_.at(stretch.to)},
          {stretch.from_from_to * in_to, in_to},
          std::clamp((time - start) / duration, 0.0, 1.0)};
}

std::optional<Spot> Survey::spot_on_track(const Soundings& stretch, double time) const {
  constexpr double kSameTime = 1e-3;  // s
  const auto after =
      std::ranges::lower_bound(stretch.track, time - kSameTime, {}, &Soundings::Waypoint::time);
  if (after == stretch.track.end()) return std::nullopt;
  Vector3 position = after->position.cast<double>();
  if (after->time > time + kSameTime) {
    if (after == stretch.track.begin()) return std::nullopt;
    const double gap = after->time - after[-1].time;
    if (gap > kLongestGapForReadings) return std::nullopt;
    position += (after->time - time) / gap * (after[-1].position.cast<double>() - position);
  }
  return spot_in(stretch, time, position);
}

std::optional<Spot> Survey::far_end_of(const RadioRange& range) const {
  if (range.beacon) return Spot::on(nodes_.at(kWorld), *range.beacon);
  const auto found = by_name_and_end_.lower_bound({range.other, *range.time});
  if (found == by_name_and_end_.end() || found->first.first != range.other) return std::nullopt;
  return spot_on_track(*found->second, *range.time);
}

std::optional<Span> Survey::span_of(const Soundings& stretch, const RadioRange& range) const {
  const std::optional<Spot> own = spot_on_track(stretch, *range.time);
  const std::optional<Spot> other = far_end_of(range);
  if (!own || !other || islands_[own->nodes[0]] != islands_[other->nodes[0]]) return std::nullopt;
  return Span{*own, *other, range.distance,
              std::hypot(range.sigma, kWarpVoxels * basis_.resolution)};
}

std::vector<Span> Survey::spans() const {
  std::vector<Span> all = spans_between(visits_);
  for (const Soundings* stretch : stretches_) {
    for (const RadioRange& range : stretch->ranges) {
      if (const std::optional<Span> span = span_of(*stretch, range)) all.push_back(*span);
    }
  }
  return all;
}

std::vector<Survey::Join> Survey::joins() const {
  std::set<std::pair<size_t, size_t>> separated;
  for (const Correction& each : atlas_.corrections) {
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

std::vector<Landmark> Survey::landmarks(const SubmapId& main_island) const {
  std::vector<Landmark> estimates;
  for (const LandmarkVisit& visit : visits_) {
    Landmark& estimate = estimates.emplace_back(visit.seen);
    estimate.position = visit.spot.in_world(poses_);
    estimate.is_in_map = ids_[visit.island] == main_island;
  }
  return combined(estimates);
}

std::vector<RangeVerdict> Survey::verdicts() const {
  std::vector<RangeVerdict> all;
  for (const Soundings* stretch : stretches_) {
    for (const RadioRange& range : stretch->ranges) {
      const std::optional<Span> span = span_of(*stretch, range);
      all.push_back({range, span ? std::optional(span->error(poses_)) : std::nullopt,
                     span ? span->weight(poses_) : 0, atlas_.name_of(stretch->to.author)});
    }
  }
  return all;
}

}  // namespace cenote::team
