#include "cenote/segslam/internal/backend/segmented_map.hpp"

#include <set>
#include <utility>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/graph/internal/noise_learning.hpp"
#include "cenote/segslam/internal/backend/config.hpp"

namespace cenote {
namespace {

// Coordinates that are not estimated have no variance, and get no information either.
Matrix6 information_from(const Matrix6& covariance, Motion motion) {
  const Matrix6 mask = mask_of(motion).asDiagonal();
  return mask * inverse_of(mask * covariance * mask + (Matrix6::Identity() - mask)) * mask;
}

}  // namespace

SegmentedMap::SegmentedMap(const SlamConfig& config) : config_(config) {
  graph_.motion = config.motion.value();
}

Pose SegmentedMap::world_from_track(size_t segment) const {
  return graph_.world_from_node[entries_[segment].node] * entries_[segment].segment.start.inverse();
}

Pose SegmentedMap::world_from_keyframe(size_t segment, size_t keyframe) const {
  return graph_.world_from_node[entries_[segment].node + 1 + keyframe];
}

Pose SegmentedMap::world_from_open_track() const {
  return bindings_.empty() ? Pose::Identity() : world_from(bindings_.back());
}

Placements SegmentedMap::placements() const {
  Placements placements;
  if (!bindings_.empty()) placements.stretches.clear();
  for (const NodeBinding& binding : bindings_)
    placements.stretches.push_back({binding.scan, world_from(binding)});
  return placements;
}

// What matching reports, plus the slow drift that no single match can see.
Link SegmentedMap::drift_over(const Segment& segment) const {
  Link link{bindings_.back().segment, world_from_open_track() * segment.start.translation()};
  if (config_.weighing == Weighing::casting) return link;  // One map holds them all in place.
  Vector3 last = segment.start.translation();
  for (size_t i = 0; i < segment.keyframes.size(); ++i) {
    const Vector3 position = segment.keyframes[i].map_from_body.translation();
    const double hundreds =
        (position - std::exchange(last, position)).norm() / (100 * config_.resolution);
    link.shift_variance += segment.covariances[i].topLeftCorner<3, 3>().trace() +
                           hundreds * square(config_.resolution / 2);
    link.turn_variance +=
        segment.covariances[i](5, 5) + hundreds * square(radians(config_.drift_degrees));
  }
  if (segment.follows_loss) {
    link.shift_variance += square(kPoseGraph.lost_voxels * config_.resolution);
    link.turn_variance += square(kPi / 3);
    link.is_guess = true;
  }
  return link;
}

Anchor SegmentedMap::anchor_of(const LoopConstraint& loop) const {
  return {{loop.segment, world_from_track(loop.segment) * loop.body_then.translation(),
           square(config_.resolution / 2), square(radians(config_.drift_degrees) / 2)},
          loop.then_from_now(),
          loop.body_now.translation()};
}

std::vector<Anchor> SegmentedMap::anchors_of(const Segment& open) const {
  if (bindings_.empty()) return {};
  const Link before = drift_over(open);
  std::vector<Anchor> anchors{{before,
                               world_from_track(before.segment).inverse() * world_from_open_track(),
                               open.start.translation()}};
  for (const LoopConstraint& loop : open.loops) {
    if (loop.is_firm) anchors.push_back(anchor_of(loop));
  }
  return anchors;
}

bool SegmentedMap::add(Segment segment, bool may_merge) {
  path_.insert(path_.end(), segment.path.begin(), segment.path.end());
  was_ever_lost_ = was_ever_lost_ || segment.follows_loss;
  if (segment.keyframes.empty()) return false;
  const bool keep = !may_merge || !config_.lock_segments || !only_retraces(segment);
  if (keep) {
    const std::vector<Anchor> anchors = anchors_of(segment);
    entries_.push_back({{},
                        graph_.world_from_node.size(),
                        {},
                        closed_count_,
                        last_was_kept_ && !segment.follows_loss});
    add_nodes(segment);
    for (const Anchor& anchor : anchors) {
      if (&anchor != &anchors.front()) join_islands(anchor, segment.start);
      Link link = anchor.link;
      link.position = graph_.world_from_node[entries_.back().node] * segment.start.inverse() *
                      anchor.track_position;
      add_link(entries_.size() - 1, link);
    }
    std::set<size_t> joined;
    for (const LoopConstraint& loop : std::exchange(segment.loops, {})) {
      add_loop(segment, loop);
      joined.insert(loop.segment);
    }
    const bool has_gravity = segment.gravity && graph_.motion == Motion::free;
    if (has_gravity) add_gravity(segment, *segment.gravity);
    loop_count_ += joined.size();
    unsolved_segments_ += !joined.empty() || has_gravity ? 1 : 0;
    entries_.back().segment = std::move(segment);
  } else {
    merge(segment);
  }
  ++closed_count_;
  return last_was_kept_ = keep;
}

// True if a locked segment has a keyframe with nearly the same view for each of this one's.
bool SegmentedMap::only_retraces(const Segment& segment) const {
  const double near = config_.filter.keyframe_voxels * config_.resolution;
  const auto repeats_a_view = [&](const LoopConstraint& loop) {
    return entries_[loop.segment].is_locked && loop.is_firm &&
           loop.record.agreement >= kPoseGraph.retrace_agreement &&
           loop.record.earlier_from_body.translation().norm() <= near &&
           angle_of(loop.record.earlier_from_body) <= 2 * radians(config_.filter.keyframe_degrees);
  };
  std::set<size_t> repeated;
  for (const LoopConstraint& loop : segment.loops) {
    if (repeats_a_view(loop)) repeated.insert(loop.record.scan);
  }
  // Neighbouring keyframes see much the same, so a few may go unmatched.
  return !segment.follows_loss && 5 * repeated.size() >= 4 * segment.keyframes.size();
}

void SegmentedMap::merge(const Segment& segment) {
  for (const LoopConstraint& loop : segment.loops) {
    if (!loop.is_firm || loop.record.scan == bindings_.back().scan) continue;
    const Entry& entry = entries_[loop.segment];
    const Pose& track_from_body = segment.path[loop.record.scan - segment.first_scan];
    bindings_.push_back(
        {loop.record.scan, loop.segment, entry.node,
         entry.segment.start.inverse() * loop.body_then * track_from_body.inverse()});
  }
}

// Each keyframe is held to the one before it, and to its segment, whose map it was matched against.
// The drift that builds up over a segment is allowed for at its first keyframe.
void SegmentedMap::add_nodes(const Segment& segment) {
  const size_t own_node = entries_.back().node;
  const Pose placement = world_from_open_track();
  const Link drift = bindings_.empty() ? Link() : drift_over(segment);
  const Matrix6 least =
      shift_and_turn(square(0.02 * config_.resolution), square(radians(0.01))).asDiagonal();
  graph_.world_from_node.push_back(placement * segment.start);
  for (size_t i = 0; i < segment.keyframes.size(); ++i) {
    const Pose& pose = segment.keyframes[i].map_from_body;
    const size_t node = graph_.world_from_node.size();
    graph_.world_from_node.push_back(placement * pose);
    const auto hold = [&](size_t from, const Pose& from_from_track, const Matrix6& covariance) {
      const Matrix6 information =
          along_body_axes(information_from(covariance, graph_.motion), pose);
      const bool is_guess = from != own_node && i == 0 && segment.follows_loss;
      constrain(from, node, from_from_track * pose, information,
                is_guess ? Constraint::Trust::doubtful : Constraint::Trust::full);
    };
    Matrix6 covariance = segment.covariances[i] + least;
    const double slack =
        kPoseGraph.segment_slack / square(segment.keyframes[i].observation->share_of_view);
    hold(own_node, segment.start.inverse(), slack * covariance);
    if (i == 0)
      covariance.diagonal() += (segment.follows_loss ? 1 : kPoseGraph.joint_share) *
                               shift_and_turn(drift.shift_variance, drift.turn_variance);
    if (!bindings_.empty())
      hold(bindings_.back().node, bindings_.back().node_from_track, covariance);
    bindings_.push_back({segment.keyframes[i].observation->index, entries_.size() - 1, node,
                         pose.inverse(), i == 0 && segment.follows_loss});
  }
}

void SegmentedMap::add_loop(const Segment& segment, const LoopConstraint& loop) {
  Entry& earlier = entries_[loop.segment];
  const size_t node = entries_.back().node + 1 + segment.keyframe_at(loop.record.scan);
  constrain(earlier.node, node, earlier.segment.start.inverse() * loop.body_then,
            along_body_axes(loop.information, loop.body_then), Constraint::Trust::doubtful);
  const Pose expected =
      graph_.world_from_node[earlier.node] * graph_.constraints.back().from_from_to;
  const Vector6 error = difference(graph_.world_from_node[node], expected);
  unsolved_error_ = std::max(
      unsolved_error_, error.head<3>().norm() + 50 * config_.resolution * error.tail<3>().norm());
  earlier.is_locked = earlier.is_locked || loop.is_firm;
}

void SegmentedMap::add_link(size_t segment, const Link& link) {
  std::vector<Link>& links = entries_[segment].links;
  const auto is_no_worse = [&](const Link& known) {
    return known.segment == link.segment && known.shift_variance <= link.shift_variance;
  };
  if (std::ranges::any_of(links, is_no_worse)) return;
  links.push_back(link);
  entries_[link.segment].links.emplace_back(link).segment = segment;
}

void SegmentedMap::constrain(size_t from, size_t to, const Pose& from_from_to,
                             const Matrix6& information, Constraint::Trust trust) {
  graph_.constraints.push_back({from, to, from_from_to, information, trust});
}

bool SegmentedMap::needs_solving(bool thoroughly) const {
  const bool is_due = unsolved_error_ > kPoseGraph.error_worth_solving * config_.resolution ||
                      unsolved_segments_ >= kPoseGraph.most_unsolved || ranges_are_due_;
  const bool is_a_chain = loop_count_ == 0 && !world_up_ && !is_georeferenced() &&
                          graph_.range_factors.empty() && graph_.factors.empty();
  return !is_a_chain && (is_due || thoroughly);
}

PoseGraph SegmentedMap::solved(bool thoroughly) const {
  PoseGraph graph = graph_;
  // Until it is solved, drift passes for noise. So each solve is a little stricter than the last.
  for (int round = 0; round < (thoroughly ? 3 : 1) && !graph.noises.empty(); ++round) {
    if (round > 0) optimize(graph, kPoseGraph.closure_tolerance, 5);
    set_noises_from_medians(graph);
  }
  // A new closure starts out with a large error, which the usual tolerance would hold against it.
  const double error_voxels = unsolved_error_ / config_.resolution;
  if (error_voxels > 3 * kPoseGraph.error_worth_solving)
    optimize(graph, kPoseGraph.closure_tolerance * square(error_voxels), 5);
  optimize(graph, kPoseGraph.closure_tolerance, thoroughly ? kPoseGraph.thorough_iterations : 3);
  return graph;
}

void SegmentedMap::adopt(PoseGraph solved) {
  graph_ = std::move(solved);
  if (is_kept_upright_ && level_node_ != 0) turn_upright();
  unsolved_error_ = 0;
  unsolved_segments_ = 0;
  ranges_are_due_ = false;
}

// The last binding at or before a scan, or the first if there is none.
size_t SegmentedMap::binding_before(size_t scan) const {
  const auto after = std::ranges::upper_bound(bindings_, scan, {}, &NodeBinding::scan);
  return std::max<ptrdiff_t>(after - bindings_.begin() - 1, 0);
}

// Between two bindings a scan takes a share of each, so that a closure leaves no steps in the path.
std::vector<Pose> SegmentedMap::poses() const {
  std::vector<Pose> placed = path_;
  for (size_t scan = 0; scan < path_.size() && !bindings_.empty(); ++scan) {
    const size_t last = binding_before(scan);
    placed[scan] = world_from(bindings_[last]) * path_[scan];
    if (last + 1 == bindings_.size() || bindings_[last + 1].follows_loss ||
        scan < bindings_[last].scan)
      continue;
    const NodeBinding& next = bindings_[last + 1];
    const double share = static_cast<double>(scan - bindings_[last].scan) /
                         static_cast<double>(next.scan - bindings_[last].scan);
    placed[scan] = interpolated(placed[scan], world_from(next) * path_[scan], share);
  }
  return placed;
}

}  // namespace cenote
