#include "cenote/filter/internal/readings/reading_filter.hpp"

#include "cenote/filter/internal/readings/config.hpp"
#include "cenote/graph/internal/noise_learning.hpp"

namespace cenote {
namespace {

// Over one step a distance hardly changes, so the median stands for all and leaves outliers out.
template <typename Reading>
Reading median_by_distance(std::vector<Reading> readings) {
  std::ranges::stable_sort(readings, {}, &Reading::distance);
  return readings[readings.size() / 2];
}

// Whether a later sweep in the same step has seen about the same place.
bool is_seen_again(const Sighting& sighting, std::span<const Sighting> all) {
  constexpr double kSamePlace = 1;  // m
  return std::ranges::any_of(all, [&](const Sighting& other) {
    return other.id.empty() && other.time > sighting.time &&
           (other.position - sighting.position).norm() < kSamePlace;
  });
}

}  // namespace

ReadingFilter::ReadingFilter(Motion motion, std::vector<std::string> names,
                             std::vector<Start> starts)
    : names_(std::move(names)),
      starts_(std::move(starts)),
      estimate_{{.motion = motion, .world_from_node = {}, .constraints = {}, .is_anchored = true}},
      floor_(estimate_.graph.add_zero_variable({kReadingFilter.floor_sigma})) {}

std::optional<ReadingFilter> ReadingFilter::step(const TeamStep& frames) {
  times_.push_back(frames.front().time);
  for (size_t robot = 0; robot < frames.size(); ++robot) advance(robot, frames[robot]);

  std::vector<Factor> factors;
  std::vector<LandmarkMap::Seen> unnamed;
  for (size_t robot = 0; robot < frames.size(); ++robot) {
    const Frame& frame = frames[robot];
    Member& member = members_[robot];
    if (!frame.readings.images.empty() && estimate_.graph.motion == Motion::free)
      member.features.observe(frame.readings.images.back(), member.motion, estimate_);
    add_ranges(robot, frame, factors);
    add_sightings(robot, frame, factors, unnamed);
    add_height_and_fix(robot, frame, factors);
  }
  estimate_.update(std::move(factors));

  std::optional<ReadingFilter> rival;
  if (!unnamed.empty()) {
    const auto associations = landmarks_.associations(unnamed, estimate_);
    if (associations.size() > 1) {
      rival = *this;
      rival->landmarks_.take(unnamed, associations[1], rival->estimate_);
      rival->forget_nodes_before();
    }
    landmarks_.take(unnamed, associations[0], estimate_);
  }
  forget_nodes_before();
  return rival;
}

void ReadingFilter::advance(size_t robot, const Frame& frame) {
  PoseGraph& graph = estimate_.graph;
  if (robot < members_.size()) {
    members_[robot].motion.advance(frame, estimate_);
  } else {
    members_.push_back({{starts_[robot], frame, estimate_},
                        LandmarkMap::new_calibration(graph),
                        graph.add_noise({.least = 0.3}),
                        {graph.add_noise({}), graph.add_noise({})}});
  }
  members_[robot].nodes.push_back(members_[robot].motion.node());
}

void ReadingFilter::forget_nodes_before() {
  for (const Member& member : members_) {
    const size_t before = member.motion.node_before();
    if (before != member.motion.node() && !member.features.holds(before))
      estimate_.filter.forget_node(before);
  }
}

std::optional<size_t> ReadingFilter::teammate_named(const std::string& name, size_t robot) const {
  const size_t other = std::ranges::find(names_, name) - names_.begin();
  return other < members_.size() && other != robot && !name.empty() ? std::optional(other)
                                                                    : std::nullopt;
}

void ReadingFilter::add_ranges(size_t robot, const Frame& frame, std::vector<Factor>& factors) {
  std::map<std::string, std::vector<RadioRange>> by_name;
  for (const RadioRange& range : frame.readings.ranges) by_name[range.other].push_back(range);
  for (const auto& [name, ranges] : by_name) {
    const RadioRange range = median_by_distance(ranges);
    const double time = range.time.value();
    const RadioMap::Taken taken{members_[robot].motion.at(time).point(range.antenna), range};
    std::optional<FactorPoint> other = radios_.anchor(name);
    if (range.beacon) other = FactorPoint::fixed_at(*range.beacon);
    if (const std::optional<size_t> teammate = teammate_named(name, robot))
      other = FactorPoint{members_[*teammate].motion.at(time).point(range.other_antenna)};
    if (!other) {
      if (!is_robot_name(name)) try_to_place_anchor(robot, taken);
      continue;
    }
    Factor& factor = factors.emplace_back(radios_.factor_of(taken, *other, estimate_.graph));
    factor.weight = members_[robot].range_weights[name].next(time, kRangeMemory);
    ranges_.push_back(
        std::make_shared<const Used<RadioRange>>(Used<RadioRange>{range, robot, factor}));
  }
}

// The ranges that place an anchor are of nodes that the filter has forgotten. So it gets a loose
// place relative to the robot, and only the graph gets those ranges.
void ReadingFilter::try_to_place_anchor(size_t robot, const RadioMap::Taken& taken) {
  const std::string& name = taken.range.other;
  std::vector<RadioMap::Taken>& ranges = unplaced_ranges_[name];
  ranges.push_back(taken);
  if (ranges.size() % kReadingFilter.ranges_between_placings != 0) return;
  PoseGraph& graph = estimate_.graph;
  const std::optional<double> sigma = radios_.try_to_place(ranges, graph);
  if (!sigma) return;

  const FactorPoint anchor = radios_.anchor(name).value();
  const Vector3 in_body = world_from_body(robot).inverse() * anchor.in_world(graph);
  Factor loose = same_point_factor(anchor, {GraphPoint::on(members_[robot].motion.node(), in_body)},
                                   3 * *sigma + 0.05 * in_body.norm());
  loose.residual = [whole = loose.residual, rows = graph.variables[*anchor.variable].value.size()](
                       const FactorValues& values) { return Residual(whole(values).head(rows)); };
  estimate_.filter.extend(graph, loose);
  RateWeight weight;
  for (const RadioMap::Taken& each : ranges) {
    Factor factor = radios_.factor_of(each, anchor, graph);
    factor.weight = weight.next(each.range.time.value(), kRangeMemory);
    ranges_.push_back(
        std::make_shared<const Used<RadioRange>>(Used<RadioRange>{each.range, robot, factor}));
    estimate_.keep(std::move(factor));
  }
  unplaced_ranges_.erase(name);
}

void ReadingFilter::add_sightings(size_t robot, const Frame& frame, std::vector<Factor>& factors,
                                  std::vector<LandmarkMap::Seen>& unnamed) {
  Member& member = members_[robot];
  for (const Sighting& sighting : frame.readings.sightings) {
    const double time = sighting.time.value();
    LandmarkMap::Seen seen{member.motion.at(time), sighting, member.detector};
    if (sighting.id.empty()) {
      if (!is_seen_again(sighting, frame.readings.sightings)) unnamed.push_back(seen);
      continue;
    }
    seen.weight = member.sighting_weights[sighting.id].next(time, kSightingMemory);
    if (const std::optional<size_t> teammate = teammate_named(sighting.id, robot)) {
      const FactorPoint origin{members_[*teammate].motion.at(time).point(Vector3::Zero())};
      factors.push_back(
          sighting_factor(seen.body, origin, sighting, member.detector, estimate_.graph.motion));
      factors.back().weight = seen.weight;
    } else if (!is_robot_name(sighting.id)) {
      if (std::optional<Factor> factor = landmarks_.factor_of_named(seen, estimate_))
        factors.push_back(*std::move(factor));
    }
  }
}

void ReadingFilter::add_height_and_fix(size_t robot, const Frame& frame,
                                       std::vector<Factor>& factors) {
  Member& member = members_[robot];
  const Motion motion = estimate_.graph.motion;
  if (!frame.readings.heights.empty() && motion != Motion::planar) {
    const auto [distance, time] = median_by_distance(frame.readings.heights);
    factors.push_back(
        height_factor(member.motion.at(time.value()), distance, floor_, member.height_noise));
    factors.back().weight = member.height_weight.next(*time, kHeightMemory);
  }
  if (!frame.fix) return;
  const PositionFix& fix = *frame.fix;
  Factor& factor =
      factors.emplace_back(fix_factor(member.motion.at(fix.time.value()).point(fix.antenna), fix,
                                      std::nullopt, member.fix_noises, motion));
  factor.weight = member.fix_weight.next(*fix.time, kFixMemory);
  fixes_.push_back(
      std::make_shared<const Used<PositionFix>>(Used<PositionFix>{fix, robot, factor}));
}

void ReadingFilter::smooth() { optimize_learning_noises(estimate_.graph); }

const Pose& ReadingFilter::world_from_body(size_t robot) const {
  return estimate_.graph.world_from_node[members_[robot].motion.node()];
}

Pose ReadingFilter::predicted(size_t robot, const Frame& later) const {
  return members_[robot].motion.predicted(later, estimate_.graph);
}

Matrix6 ReadingFilter::covariance(size_t robot) const {
  return estimate_.filter.node_covariance(members_[robot].motion.node(), estimate_.graph.motion);
}

Trajectory ReadingFilter::trajectory(size_t robot) const {
  Trajectory poses;
  for (size_t i = 0; i < times_.size(); ++i)
    poses.push_back({times_[i], estimate_.graph.world_from_node[members_[robot].nodes[i]]});
  return poses;
}

ReadingResults ReadingFilter::results() const {
  const PoseGraph& graph = estimate_.graph;
  ReadingResults results;
  for (const auto& used : ranges_) {
    results.ranges.push_back(verdict_on(used->reading, used->factor, graph));
    if (names_.size() > 1) results.ranges.back().robot = names_[used->robot];
  }
  for (const auto& [name, ranges] : unplaced_ranges_) {
    for (const RadioMap::Taken& each : ranges) results.ranges.push_back({each.range});
  }
  for (const auto& used : fixes_)
    results.fixes.push_back(verdict_on(used->reading, used->factor, graph));
  radios_.report(graph, results);
  for (size_t robot = 0; robot < members_.size(); ++robot) {
    const RobotMotion& motion = members_[robot].motion;
    if (motion.has_used_odometry())
      results.odometry_scales[names_[robot].empty() ? "robot" : names_[robot]] =
          1 + motion.odometry_errors(graph)[0];
  }
  return results;
}

}  // namespace cenote
