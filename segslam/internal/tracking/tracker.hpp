#pragma once

#include "cenote/core/internal/background_task.hpp"
#include "cenote/filter/internal/odometry/dead_reckoning.hpp"
#include "cenote/filter/internal/odometry/fix_filter.hpp"
#include "cenote/filter/internal/particles/matching_model.hpp"
#include "cenote/filter/internal/sensors/front_end.hpp"
#include "cenote/segslam/internal/backend/back_end.hpp"
#include "cenote/segslam/internal/closure/re_entry_trial.hpp"
#include "cenote/segslam/internal/submaps/schedule.hpp"
#include "cenote/segslam/internal/submaps/segmentation.hpp"
#include "cenote/segslam/internal/tracking/recovery.hpp"

namespace cenote {

/// The submap stage: tracks each scan, looks for loop closures, and passes each finished segment to
/// the back end.
class Tracker {
 public:
  /// `config` must leave nothing to be chosen.
  Tracker(const SlamConfig& config, const Pose& start);
  Tracker(const Tracker&) = delete;
  Tracker& operator=(const Tracker&) = delete;

  /// `ahead` are later scans, for predictive segmentation. The match goes back to the front end,
  /// which may then de-skew the scan again.
  void track(PreparedFrame& prepared, std::span<const PreparedFrame> ahead, FrontEnd& front_end);
  void set_schedule(Schedule schedule) { schedule_ = schedule; }
  Schedule schedule() const { return schedule_; }
  /// Whether a thread of its own is still searching or solving. Meanwhile no segment ends.
  bool is_working() const { return looking_.is_working() || solving_.is_working(); }
  /// Whether the placements of the closed segments are about to change.
  bool is_solving() const { return solving_.is_running(); }
  /// The next scan has nothing to do with the last, and may be anywhere in the map.
  void start_anywhere();
  /// Closes the open segment early, unless it is empty or is trying out a re-entry.
  void cut();
  /// Closes the open segment and solves the graph to the end.
  void finish();

  /// Places later scans by dead reckoning from the filter's pose.
  std::vector<Keyframe> dead_reckoned(std::span<const PreparedFrame> ahead) const;
  const Pose& track_from_body() const { return track_from_body_; }

  /// The open segment as it would be if it were closed now, without its versions.
  Segment open_segment() const;
  /// Every closed segment, from the robot; see `chain_from`.
  std::vector<ChainEntry> chain() const {
    return chain_from(map(), open_, track_from_body_.translation());
  }
  /// The covariance of the robot's pose given the start of a segment, along the track frame's axes.
  Matrix6 drift_since(size_t segment) const;
  /// The covariance of the robot's pose in the map around it: the error that the next match may
  /// take back, or a sonar's spread of particles.
  Matrix6 local_covariance() const;
  /// Where else in the world the robot may be, by closures that are still undecided.
  std::vector<Vector3> rival_positions() const;
  bool has_open_keyframes() const { return !open_.keyframes.empty(); }
  SegmentedMap& map() { return back_end_.map; }
  const SegmentedMap& map() const { return back_end_.map; }
  ReadingLog& reading_log() { return back_end_.readings; }
  const ReadingLog& reading_log() const { return back_end_.readings; }
  void match_to(std::shared_ptr<const AerialPrior> aerial) { back_end_.aerial = std::move(aerial); }
  const std::shared_ptr<const AerialPrior>& aerial() const { return back_end_.aerial; }
  LoopCloser& closer() { return closer_; }
  MappingFilter& filter() { return filter_; }
  const MappingFilter& filter() const { return filter_; }
  const std::vector<Closure>& closures() const { return back_end_.closures; }
  const std::vector<size_t>& losses() const { return losses_; }

  void archive(Archive& archive);

 private:
  bool casts() const { return config_.weighing == Weighing::casting; }
  Estimate update_by_matching(PreparedFrame& prepared, FrontEnd& front_end,
                              const TimeBudget& budget);
  void replace_scans(std::span<const std::shared_ptr<const Observation>> scans);
  Estimate update_by_casting(const PreparedFrame& prepared, const TimeBudget& budget);
  Estimate update_sparsely(const PreparedFrame& prepared, FrontEnd& front_end,
                           const TimeBudget& budget);
  InitialMatch checked_match(const PreparedFrame& prepared);
  std::vector<LoopConstraint> close_loops(bool is_keyframe);
  bool completes_view();
  void look_for_loops();
  std::vector<LoopConstraint> take_up_loops();
  void start_solving();
  void take_up_solution();
  void finish_background_work();
  void archive_background_work(Archive& archive);
  void weigh_rivals();
  void settle_trial(Segment& segment);
  void note_refused(std::vector<Closure> refused);
  bool is_segment_complete(std::span<const PreparedFrame> ahead);
  void start_next_segment(const std::vector<LoopConstraint>& re_entries = {});
  void start_island();
  void keep_versions(Segment& segment) const;
  void close_segment();
  void open_segment_with(std::optional<ReEntryTrial> trial);

  SlamConfig config_;
  MotionModel model_;
  DeadReckoningModel dead_reckoning_;
  FixFilter fixes_;
  MappingFilter filter_;
  Recovery recovery_;
  Segmenter segmenter_;
  BackEnd back_end_;
  LoopCloser closer_;

  Segment open_;
  std::optional<ReEntryTrial> trial_;
  RivalClosures rivals_;
  std::optional<OdometryTerms> sparse_odometry_;  // while the scans are sparse
  double unsearched_views_ = 0;                   // since loops were last looked for
  std::vector<Keyframe> recent_;  // the latest keyframes, across segments but not across a loss
  Pose track_from_body_;
  Pose last_motion_ = Pose::Identity();

  std::vector<size_t> losses_;

  Schedule schedule_ = Schedule::at_once;
  bool is_cut_due_ = false;
  size_t views_until_solution_ = 0;
  // These come last, since they use the members above.
  BackgroundTask<PoseGraph> solving_;
  BackgroundTask<LoopCloser::Findings> looking_;
};

}  // namespace cenote
