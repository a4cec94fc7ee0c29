// How fixes and an aerial image tie the segmented map to the earth. The earth's frame is a node of
// the graph, so the world's frame, which a robot steers in, never jumps.

#include <numeric>

#include "cenote/core/internal/rigid_fit.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/segslam/internal/backend/config.hpp"
#include "cenote/segslam/internal/backend/segmented_map.hpp"

namespace cenote {

// Only its tilt is held, to the level frame or else to the first node's.
void SegmentedMap::add_earth_node(const Pose& world_from_earth, bool may_tilt) {
  const double tilt = may_tilt && level_node_ == 0 ? kPoseGraph.first_tilt_sigma : 1e-3;
  const Vector6 sigma = (Vector6() << 1e6, 1e6, 1e6, tilt, tilt, 1e3).finished();
  // A turn about UTM's far origin would be beyond the solver, so the node lies at the start.
  earth_offset_ =
      (world_from_earth.inverse() * graph_.world_from_node[0].translation()).array().round();
  const Pose node = world_from_earth * Eigen::Translation3d(earth_offset_);
  earth_node_ = graph_.add_node(node);
  fix_noises_ = {graph_.add_noise({}), graph_.add_noise({})};
  constrain(level_node_, earth_node_, graph_.world_from_node[level_node_].inverse() * node,
            sigma.cwiseAbs2().cwiseInverse().asDiagonal(), Constraint::Trust::full);
}

Pose SegmentedMap::earth_from_world() const {
  return Eigen::Translation3d(earth_offset_) * graph_.world_from_node[earth_node_].inverse();
}

void SegmentedMap::add_fixes(std::span<const ReadingLog::Entry<PositionFix>> fixes) {
  fix_factors_.clear();
  std::vector<GraphPoint> antennas;
  std::vector<PointPair> pairs;
  bool has_heights = false;
  for (const auto& [when, fix] : fixes) {
    if (when.scan >= path_.size()) break;
    const Vector3 antenna =
        antennas.emplace_back(point_at(when, fix.antenna)).in_world(graph_.world_from_node);
    const bool has_height = fix.height && graph_.motion != Motion::planar;
    pairs.push_back(
        {antenna, {fix.position.x(), fix.position.y(), has_height ? *fix.height : antenna.z()}});
    has_heights = has_heights || has_height;
  }
  if (pairs.empty()) return;

  // The first few fixes leave the heading open, so it may have to start afresh.
  const auto median_gap = [&](const Pose& world_from_earth) {
    std::vector<double> gaps;
    for (const PointPair& pair : pairs) gaps.push_back(pair.gap_under(world_from_earth));
    return percentile(gaps, 0.5);
  };
  const Pose fit = robust_level_fit(pairs);
  if (!is_georeferenced()) add_earth_node(fit, has_heights);
  if (median_gap(fit) < kPoseGraph.much_better_fit * median_gap(earth_from_world().inverse()))
    graph_.world_from_node[earth_node_] = fit * Eigen::Translation3d(earth_offset_);

  RateWeight weight;
  for (size_t i = 0; i < antennas.size(); ++i) {
    PositionFix fix = fixes[i].reading;
    fix.position -= earth_offset_.head<2>();
    if (fix.height) *fix.height -= earth_offset_.z();
    Factor factor = fix_factor(antennas[i], fix, earth_node_, fix_noises_, graph_.motion);
    factor.weight = weight.next(fix.time.value(), kFixMemory);
    graph_.add(std::move(factor));
    fix_factors_.push_back(graph_.factors.back());
  }
}

void SegmentedMap::match_to(const AerialPrior& aerial) {
  if (!is_georeferenced()) {
    const Pose& start = graph_.world_from_node[0];
    add_earth_node(aerial.earth_from_start ? level_pose(start.translation(), yaw_of(start)) *
                                                 aerial.earth_from_start->inverse()
                                           : Pose::Identity(),
                   false);
  }
  // One face of a building may pass for its shadow or its eaves, but several faces cannot.
  size_t first = entries_.size() - 1;
  while (entries_[first].follows_last && first + kPoseGraph.segments_for_aerial > entries_.size())
    --first;
  std::vector<Vector3> points;
  for (size_t segment = first; segment < entries_.size(); ++segment) {
    for (size_t i = 0; const Keyframe& keyframe : entries_[segment].segment.keyframes) {
      const Pose earth_from_sensor = earth_from_world() * world_from_keyframe(segment, i++) *
                                     keyframe.observation->body_from_sensor;
      const auto scan = keyframe.observation->scan.read();
      for (const Point& hit : scan->hits) points.push_back(earth_from_sensor * hit.cast<double>());
    }
  }
  const Entry& entry = entries_[std::midpoint(first, entries_.size() - 1)];
  const size_t node = entry.node + 1 + entry.segment.keyframes.size() / 2;
  const Pose middle = earth_from_world() * graph_.world_from_node[node];
  const std::optional<EdgeMatch> match = match_to_edges(
      aerial.edges,
      walls_from_above(points, 2 * config_.resolution, graph_.motion == Motion::planar),
      middle.translation().head<2>());
  if (!match) return;

  constexpr std::array kAxes{0, 1, 5};
  Vector6 change = Vector6::Zero();
  change(kAxes) = match->change;
  Matrix6 information = Matrix6::Zero();
  information(kAxes, kAxes) = Eigen::Matrix3d(match->covariance.inverse());
  const Pose found = Eigen::Translation3d(-earth_offset_) * perturbed(middle, change);
  constrain(earth_node_, node, found, along_body_axes(information, found),
            Constraint::Trust::doubtful);
  unsolved_error_ = std::max(unsolved_error_, match->change.head<2>().norm());
  ranges_are_due_ = true;
  ++aerial_matches_;
}

void SegmentedMap::move_into_earth_frame() {
  if (is_georeferenced()) move_all(earth_from_world());
}

void SegmentedMap::move_all(const Pose& new_from_old) {
  for (Pose& node : graph_.world_from_node) node = perturbed(new_from_old * node, Vector6::Zero());
  for (Entry& entry : entries_) {
    for (Link& link : entry.links) link.position = new_from_old * link.position;
  }
  radios_.move_anchors(new_from_old, graph_);
}

}  // namespace cenote
