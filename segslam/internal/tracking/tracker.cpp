#include "cenote/segslam/internal/tracking/tracker.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/filter/internal/particles/resampling.hpp"

namespace cenote {

Tracker::Tracker(const SlamConfig& config, const Pose& start)
    : config_(config),
      model_(config.filter, config.motion.value(), config.resolution),
      dead_reckoning_(config.filter, config.motion.value(), config.resolution),
      fixes_(config.filter),
      filter_(config.filter, config.seed),
      recovery_(config),
      segmenter_(config),
      map_(config),
      closer_(config, map_),
      track_from_body_(start) {
  open_.start = start;
  open_segment_with(std::nullopt);
}

void Tracker::track(const PreparedFrame& prepared, std::span<const PreparedFrame> ahead) {
  const TimeBudget budget(config_.filter.time_budget_ms);
  if (casts()) return track_by_casting(prepared, budget);
  const InitialMatch initial = lead_for(prepared);
  const Estimate estimate = filter_.update(initial, prepared.observation, budget);
  track_from_body_ = estimate.map_from_body;
  segmenter_.add_step(initial.motion());
  if (!estimate.is_keyframe) return;
  open_.keyframes.push_back({prepared.observation, estimate.map_from_body});
  open_.covariances.push_back(estimate.covariance);
  if (prepared.inertial.up) open_.gravity = {prepared.observation->index, *prepared.inertial.up};
  handle_keyframe(ahead);
}

// A few beams are too little to match segments by, so each particle keeps one map for the whole
// run. Segments only bound the paths that the particles have to remember.
void Tracker::track_by_casting(const PreparedFrame& prepared, const TimeBudget& budget) {
  constexpr size_t kScansInASegment = 40;
  const Step step = dead_reckoning_.step(
      track_from_body_, prepared.odometry_step ? prepared.odometry_step : prepared.inertial.turn,
      prepared.velocity_is_lost || !prepared.odometry_step);
  const Estimate estimate = filter_.update_by_casting(
      step, prepared.observation, fixes_.follow(track_from_body_, step, prepared.fix), budget);
  dead_reckoning_.learn(track_from_body_, step, estimate.map_from_body);
  track_from_body_ = estimate.map_from_body;
  open_.keyframes.push_back({prepared.observation, estimate.map_from_body});
  open_.covariances.push_back(estimate.covariance);
  if (open_.keyframes.size() < kScansInASegment) return;
  close_segment();
  filter_.forget_paths();
}

Step Tracker::step_for(const PreparedFrame& prepared) const {
  if (prepared.odometry_step) return model_.measured(*prepared.odometry_step);
  return prepared.inertial.turn ? model_.turned(last_motion_, *prepared.inertial.turn)
                                : model_.repeated(last_motion_);
}

InitialMatch Tracker::lead_for(const PreparedFrame& prepared) {
  const Observation& observation = *prepared.observation;
  if (prepared.odometry_step && prepared.inertial.turn)
    model_.compare_with_gyro(*prepared.odometry_step, *prepared.inertial.turn,
                             prepared.inertial.up.value());
  InitialMatch initial = filter_.initial(step_for(prepared), observation);
  if (prepared.odometry_step) recovery_.restrain(initial, observation);
  const Recovery::Verdict verdict =
      recovery_.check(initial, observation, recent_, prepared.odometry_step.has_value());
  if (verdict.better_pose) {
    initial = filter_.initial(model_.found(track_from_body_.inverse() * *verdict.better_pose),
                              observation);
  } else if (verdict.is_lost) {
    losses_.push_back(observation.index);
    if (config_.method != Method::segslam) return initial;
    start_island();
    return filter_.initial(model_.found(Pose::Identity()), observation);
  } else if (prepared.odometry_step && initial.alignment.is_trusted() &&
             initial.alignment.paired_share > 0) {
    const Matrix6 covariance = posterior_covariance(initial.prior, initial.alignment.information);
    model_.learn(initial.step, initial.motion(), along_body_axes(covariance, initial.before()));
  }
  recovery_.note_fit(initial);
  // A leap across a gap in the log will not be repeated.
  const bool leapt =
      verdict.better_pose && initial.motion().translation().norm() > 12 * config_.resolution;
  if (!leapt) last_motion_ = initial.motion();
  return initial;
}

void Tracker::start_island() {
  close_segment();
  recent_.clear();
  recovery_.reset();
  filter_.forget_keyframe();
  open_.follows_loss = true;
  open_segment_with(std::nullopt);
  // The step that led here is what cannot be trusted, so the guess is that there was none.
  last_motion_ = Pose::Identity();
}

void Tracker::start_anywhere() {
  start_island();
  model_ = MotionModel(config_.filter, config_.motion.value(), config_.resolution);
  closer_.look_everywhere();
}

void Tracker::handle_keyframe(std::span<const PreparedFrame> ahead) {
  constexpr size_t kRecentKeyframes = 20;
  if (recent_.size() == kRecentKeyframes) recent_.erase(recent_.begin());
  recent_.push_back(open_.keyframes.back());

  LoopCloser::Findings findings;
  if (config_.close_loops) findings = closer_.look_around(open_, recent_, !trial_);
  std::ranges::move(findings.loops, std::back_inserter(open_.loops));
  std::ranges::move(findings.refused, std::back_inserter(closures_));
  if (trial_) trial_->weigh(closer_, recent_, filter_);

  if (!findings.re_entries.empty()) {
    close_segment();
    open_segment_with(ReEntryTrial(findings.re_entries));
  } else if (trial_ ? trial_->is_over()
                    : segmenter_.wants_cut(filter_.heaviest().submap.surfaces(),
                                           dead_reckoned(ahead))) {
    close_segment();
    open_segment_with(std::nullopt);
  }
}

std::vector<Keyframe> Tracker::dead_reckoned(std::span<const PreparedFrame> ahead) const {
  std::vector<Keyframe> placed;
  Pose pose = track_from_body_;
  for (const PreparedFrame& prepared : ahead)
    placed.push_back({prepared.observation, pose = pose * step_for(prepared).motion});
  return placed;
}

Segment Tracker::open_segment() const {
  Segment segment = open_;
  segment.path = filter_.mean_path();
  for (Keyframe& keyframe : segment.keyframes) {
    keyframe.map_from_body = segment.path[keyframe.observation->index - segment.first_scan];
  }
  return segment;
}

Matrix6 Tracker::undrawn_spread() const {
  const Segment& last =
      has_open_keyframes() || map_.entries().empty() ? open_ : map_.entries().back().segment;
  if (casts() || last.covariances.empty()) return Matrix6::Zero();
  return square_root_of((1 - square(kDrawnShare)) * last.covariances.back());
}

void Tracker::keep_versions(Segment& segment) const {
  constexpr size_t kSonarVersions = 10;
  if (!casts()) {
    segment.versions = filter_.particles();
    segment.weights = filter_.weights();
    return;
  }
  for (const size_t i : systematic_draw(filter_.weights(), kSonarVersions, 0.5)) {
    Particle& version = segment.versions.emplace_back(filter_.particles()[i]);
    version.submap.forget_evidence();
    version.map_from_body = segment.end();  // Their errors are not handed on to the next segment.
    segment.weights.push_back(1.0 / kSonarVersions);
  }
}

void Tracker::close_segment() {
  Segment segment = open_segment();
  keep_versions(segment);
  for (Particle& version : segment.versions) version.submap.forget_surfaces();
  if (trial_) std::ranges::move(trial_->settle(segment), std::back_inserter(closures_));
  for (Keyframe& keyframe : recent_) {
    const size_t scan = keyframe.observation->index;
    if (scan >= segment.first_scan)
      keyframe.map_from_body = segment.path[scan - segment.first_scan];
  }

  const std::vector<LoopConstraint> loops = segment.loops;
  open_ = {};
  open_.start = track_from_body_ = segment.end();
  open_.first_scan = segment.first_scan + segment.path.size();
  if (map_.add(std::move(segment))) {
    for (const LoopConstraint& loop : loops) closures_.push_back(loop.record);
  }
  std::ranges::move(map_.take_up(reading_log_), std::back_inserter(closures_));
  map_.optimize(false);
}

// A new segment starts with the surfaces of the latest keyframes, so that tracking has no gap.
void Tracker::open_segment_with(std::optional<ReEntryTrial> trial) {
  Submap seed{Octree(config_.resolution)};
  for (const Keyframe& keyframe : recent_) seed.add(keyframe);
  trial_ = std::move(trial);
  filter_.restart(trial_ ? trial_->starts(seed.surfaces(), closer_)
                         : std::vector<ParticleFilter::Start>{{seed.surfaces()}},
                  open_.start);
  segmenter_.reset();
}

void Tracker::cut() {
  if (trial_ || !has_open_keyframes()) return;
  close_segment();
  casts() ? filter_.forget_paths() : open_segment_with(std::nullopt);
}

void Tracker::finish() {
  close_segment();
  casts() ? filter_.forget_paths() : open_segment_with(std::nullopt);
  map_.optimize(true);
}

}  // namespace cenote
