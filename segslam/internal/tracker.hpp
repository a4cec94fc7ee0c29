#pragma once

#include "cenote/filter/internal/imu_feed.hpp"
#include "cenote/filter/internal/reckoner.hpp"
#include "cenote/segslam/internal/re_entry_trial.hpp"
#include "cenote/segslam/internal/recovery.hpp"
#include "cenote/segslam/internal/segmentation.hpp"

namespace cenote {

/// A scan on its way to the filter.
struct Arrival {
  std::shared_ptr<const Observation> observation;
  std::optional<Pose> odometry_step;
  bool velocity_is_lost = false;
  std::optional<PositionFix> fix = std::nullopt;
  Inertial inertial = {};
};

/// SegSLAM's loop: track a scan, recognise old places, and cut segments.
class Tracker {
 public:
  /// `config` must leave nothing to be chosen.
  Tracker(const SlamConfig& config, const Pose& start);
  Tracker(const Tracker&) = delete;
  Tracker& operator=(const Tracker&) = delete;

  /// `ahead` are later scans, for predictive segmentation.
  void track(const Arrival& arrival, std::span<const Arrival> ahead);
  /// The next scan has nothing to do with the last, and may be anywhere in the map.
  void start_anywhere();
  /// Closes the open segment early, unless it is empty or is trying out a re-entry.
  void cut();
  /// Closes the open segment and solves the graph to the end.
  void finish();

  /// Places later scans by dead reckoning from the filter's pose.
  std::vector<Keyframe> reckoned(std::span<const Arrival> ahead) const;
  const Pose& track_from_body() const { return track_from_body_; }

  /// The open segment as it would be if it were closed now, without its versions.
  Segment open_segment() const;
  /// The root of that part of the last keyframe's covariance which the particles have not drawn.
  Matrix6 undrawn_spread() const;
  bool has_open_keyframes() const { return !open_.keyframes.empty(); }
  SegmentedMap& map() { return map_; }
  const SegmentedMap& map() const { return map_; }
  Logbook& logbook() { return logbook_; }
  const Logbook& logbook() const { return logbook_; }
  LoopCloser& closer() { return closer_; }
  ParticleFilter& filter() { return filter_; }
  const ParticleFilter& filter() const { return filter_; }
  const std::vector<Closure>& closures() const { return closures_; }
  const std::vector<size_t>& losses() const { return losses_; }

  void archive(Archive& archive);

 private:
  bool casts() const { return config_.weighing == Weighing::casting; }
  void track_by_casting(const Arrival& arrival, const TimeBudget& budget);
  Step step_for(const Arrival& arrival) const;
  Lead lead_for(const Arrival& arrival);
  void handle_keyframe(std::span<const Arrival> ahead);
  void start_island();
  void keep_versions(Segment& segment) const;
  void close_segment();
  void open_segment_with(std::optional<ReEntryTrial> trial);

  SlamConfig config_;
  MotionModel model_;
  Reckoner reckoner_;
  FixFilter fixes_;
  ParticleFilter filter_;
  Recovery recovery_;
  Segmenter segmenter_;
  SegmentedMap map_;
  LoopCloser closer_;
  Logbook logbook_;
  Segment open_;
  std::optional<ReEntryTrial> trial_;
  std::vector<Keyframe> recent_;  // the latest keyframes, across segments but not across a loss
  Pose track_from_body_;
  Pose last_motion_ = Pose::Identity();
  std::vector<Closure> closures_;
  std::vector<size_t> losses_;
};

}  // namespace cenote
