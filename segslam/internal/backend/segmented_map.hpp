#pragma once

#include "cenote/core/internal/readings.hpp"
#include "cenote/graph/internal/radio_map.hpp"
#include "cenote/segslam/internal/backend/aerial_prior.hpp"
#include "cenote/segslam/internal/backend/reading_log.hpp"
#include "cenote/segslam/internal/submaps/placements.hpp"
#include "cenote/segslam/internal/submaps/segment.hpp"
#include "cenote/segslam/slam_config.hpp"

namespace cenote {

/// The closed segments, and the pose graph that places them. Its nodes are the segments and their
/// keyframes. A closed segment never changes; the graph only moves it.
class SegmentedMap {
 public:
  struct Entry {
    Segment segment;
    size_t node = 0;  ///< its keyframes' nodes follow
    std::vector<Link> links;
    size_t age = 0;             ///< segments closed before it, merged ones included
    bool follows_last = false;  ///< it continues the entry before it without a break
    bool is_locked = false;     ///< it has been seen again and found to be right
  };

  explicit SegmentedMap(const SlamConfig& config);

  /// A segment that only retraces locked ones is merged into them: its poses are kept relative to
  /// them, and its scans and versions are dropped. That cannot be undone, so it takes `may_merge`.
  /// Returns whether it was kept.
  bool add(Segment segment, bool may_merge);
  /// Takes back every closure from the segments since `first` to those before it, and solves again.
  void withdraw_closures_since(size_t first);
  /// Call it after `add`. Brings the ranges to beacons, the landmarks and the fixes into the graph,
  /// and returns a closure for each two islands that the landmarks join.
  std::vector<Closure> take_up(const ReadingLog& reading_log);
  /// Call it after `take_up`. Ties the latest segments to the image, if they fit.
  void match_to(const AerialPrior& aerial);
  /// Whether the graph has more to solve than is worth leaving. `thoroughly` leaves nothing.
  bool needs_solving(bool thoroughly) const;
  /// Solves a copy of the graph. Another thread may call it while this map is only read.
  PoseGraph solved(bool thoroughly) const;
  /// Nothing may have been added since that copy was made.
  void adopt(PoseGraph solved);

  /// Makes the frame of the fixes, or of the aerial image, the world's.
  void move_into_earth_frame();
  /// Whether fixes or an aerial image have placed the run.
  bool is_georeferenced() const { return earth_node_ != 0; }

  /// For a run whose start no odometry has fixed: the world is turned to have z up, as gravity
  /// shows.
  void keep_upright() { is_kept_upright_ = true; }

  const std::vector<Entry>& entries() const { return entries_; }
  std::vector<Particle>& versions_of(size_t segment) { return entries_[segment].segment.versions; }
  size_t scan_count() const { return path_.size(); }
  size_t closed_count() const { return closed_count_; }
  /// Pairs of segments that a closure joins.
  size_t loop_count() const { return loop_count_; }

  /// For each segment, the first of those that tracking and closures join it to.
  std::vector<size_t> islands() const;

  Pose world_from_track(size_t segment) const;
  Pose world_from_keyframe(size_t segment, size_t keyframe) const;
  /// Where a segment that is not yet added lies, going by the last one that was.
  Pose world_from_open_track() const;
  /// Everything that places such a segment: the one before it, and its firm loop constraints.
  std::vector<Anchor> anchors_of(const Segment& open) const;

  Placements placements() const;

  /// `world_from_body` for every scan of the added segments.
  std::vector<Pose> poses() const;
  /// The island that a scan is on, as `islands` has it.
  size_t island_at(size_t scan, std::span<const size_t> islands) const;
  ReadingResults results_of(const ReadingLog& reading_log) const;

  void archive(Archive& archive);

 private:
  // Binds the track frame to a graph node at one scan.
  struct NodeBinding {
    size_t scan;
    size_t segment;
    size_t node;
    Pose node_from_track;
    bool follows_loss = false;
  };

  Pose world_from(const NodeBinding& binding) const {
    return graph_.world_from_node[binding.node] * binding.node_from_track;
  }
  size_t binding_before(size_t scan) const;
  GraphPoint point_at(size_t scan, const Vector3& in_track) const;
  GraphPoint point_at(const Instant& when, const Vector3& in_body) const;
  FactorPoint surveyed(const Vector3& place) const;
  void add_ranges(std::span<const ReadingLog::Entry<RadioRange>> ranges);
  void add_fixes(std::span<const ReadingLog::Entry<PositionFix>> fixes);
  void add_earth_node(const Pose& world_from_earth, bool may_tilt);
  Pose earth_from_world() const;
  void move_all(const Pose& new_from_old);
  bool has_new_error();
  std::vector<LandmarkVisit> placed(std::span<const ReadingLog::Visit> visits) const;
  Closure join_islands(const LandmarkJoin& join, std::span<const ReadingLog::Visit> visits);
  void move_island(size_t island, const Pose& move);
  Link drift_over(const Segment& segment) const;
  Anchor anchor_of(const LoopConstraint& loop) const;
  bool only_retraces(const Segment& segment) const;
  void merge(const Segment& segment);
  void add_nodes(const Segment& segment);
  void join_islands(const Anchor& anchor, const Pose& start);
  void add_loop(const Segment& segment, const LoopConstraint& loop);
  void add_gravity(const Segment& segment, const GravityMeasurement& gravity);
  void add_level_node(const Vector3& up);
  void turn_upright();
  void add_link(size_t segment, const Link& link);
  void constrain(size_t from, size_t to, const Pose& from_from_to, const Matrix6& information,
                 Constraint::Trust trust);

  SlamConfig config_;
  PoseGraph graph_;
  std::vector<Entry> entries_;
  std::vector<Pose> path_;  // in the track frame
  std::vector<NodeBinding> bindings_;
  size_t closed_count_ = 0;
  size_t loop_count_ = 0;
  bool last_was_kept_ = false;
  bool was_ever_lost_ = false;
  size_t unsolved_segments_ = 0;
  double unsolved_error_ = 0;  // m
  bool ranges_are_due_ = false;
  std::optional<Vector3> world_up_;
  size_t level_node_ = 0;
  bool is_kept_upright_ = false;

  RadioMap radios_;
  size_t earth_node_ = 0;                   // the frame of the fixes; zero until there is one
  Vector3 earth_offset_ = Vector3::Zero();  // where that node is in their frame
  FixNoises fix_noises_{};
  size_t aerial_matches_ = 0;
  // These are made afresh from the reading log, with a null for each reading that has none.
  Factors range_factors_;
  Factors fix_factors_;
};

}  // namespace cenote
