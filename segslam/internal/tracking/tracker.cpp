#include "cenote/segslam/internal/tracking/tracker.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/filter/internal/particles/casting_model.hpp"
#include "cenote/filter/internal/particles/consistency.hpp"
#include "cenote/filter/internal/particles/resampling.hpp"
#include "cenote/filter/internal/particles/sparse_model.hpp"
#include "cenote/filter/internal/sensors/config.hpp"
#include "cenote/segslam/internal/backend/chain_drift.hpp"
#include "cenote/segslam/internal/tracking/config.hpp"

namespace cenote {

Tracker::Tracker(const SlamConfig& config, const Pose& start)
    : config_(config),
      model_(config.filter, config.motion.value(), config.resolution),
      dead_reckoning_(config.filter, config.motion.value(), config.resolution),
      fixes_(config.filter),
      filter_(config.filter, config.seed),
      recovery_(config),
      segmenter_(config),
      back_end_(config),
      closer_(config, back_end_.map),
      track_from_body_(start) {
  open_.start = start;
  open_segment_with(std::nullopt);
}

void Tracker::track(PreparedFrame& prepared, std::span<const PreparedFrame> ahead,
                    FrontEnd& front_end) {
  const TimeBudget budget(config_.filter.time_budget_ms);
  const Observation& observation = *prepared.observation;
  if (observation.is_sparse() && !sparse_odometry_) sparse_odometry_.emplace();
  if (!observation.is_sparse() &&
      static_cast<double>(observation.scan.hit_count()) >= kSparseScans.fewest_hits)
    sparse_odometry_.reset();
  const Estimate estimate = casts()            ? update_by_casting(prepared, budget)
                            : sparse_odometry_ ? update_sparsely(prepared, front_end, budget)
                                               : update_by_matching(prepared, front_end, budget);
  track_from_body_ = estimate.map_from_body;
  if (estimate.is_keyframe) {
    open_.keyframes.push_back({prepared.observation, estimate.map_from_body});
    open_.covariances.push_back(estimate.error.covariance);
    open_.drifts.push_back(estimate.error.drift);
  }

  const std::vector<LoopConstraint> re_entries = close_loops(estimate.is_keyframe);
  if (!re_entries.empty()) return start_next_segment(re_entries);
  is_cut_due_ = is_cut_due_ || (estimate.is_keyframe && is_segment_complete(ahead));
  if (is_cut_due_ && !is_working()) start_next_segment(take_up_loops());
}

Estimate Tracker::update_by_matching(PreparedFrame& prepared, FrontEnd& front_end,
                                     const TimeBudget& budget) {
  const InitialMatch initial = checked_match(prepared);
  const auto redone = front_end.correct(initial.step, initial.motion(), initial.information());
  if (!redone.empty() && open_.first_scan == 0) {
    replace_scans(redone);
    prepared.observation = redone.back();
  }
  segmenter_.add_step(initial.motion());
  MatchingModel scan_model(prepared.observation, initial);
  Estimate estimate = filter_.update(scan_model, budget);
  if (const ImuMeasurement& imu = prepared.motion.imu; imu.up && estimate.is_keyframe)
    open_.gravity = {prepared.observation->index, *imu.up, imu.up_sigma};
  return estimate;
}

void Tracker::replace_scans(std::span<const std::shared_ptr<const Observation>> scans) {
  filter_.replace_scans(scans);
  for (std::vector<Keyframe>* keyframes : {&open_.keyframes, &recent_}) {
    for (Keyframe& each : *keyframes) each.observation = scans[each.observation->index];
  }
}

Estimate Tracker::update_by_casting(const PreparedFrame& prepared, const TimeBudget& budget) {
  const Step step = dead_reckoning_.step(track_from_body_, prepared.motion);
  CastingModel scan_model(prepared.observation, step,
                          fixes_.follow(track_from_body_, step, prepared.fix));
  Estimate estimate = filter_.update(scan_model, budget);
  dead_reckoning_.learn(track_from_body_, step, estimate.map_from_body);
  return estimate;
}

Estimate Tracker::update_sparsely(const PreparedFrame& prepared, FrontEnd& front_end,
                                  const TimeBudget& budget) {
  const Step step = model_.measured(prepared.motion.odometry_step.value_or(Pose::Identity()),
                                    prepared.motion.imu.up);
  front_end.correct(step, step.motion, Matrix6::Zero());
  segmenter_.add_step(last_motion_ = step.motion);
  SparseModel scan_model(prepared.observation, step, sparse_odometry_.value());
  return filter_.update(scan_model, budget);
}

// Matches a scan, and searches again or starts a new island if it does not fit.
InitialMatch Tracker::checked_match(const PreparedFrame& prepared) {
  const Observation& observation = *prepared.observation;
  if (prepared.motion.odometry_step && prepared.motion.imu.turn)
    model_.compare_with_gyro(*prepared.motion.odometry_step, *prepared.motion.imu.turn,
                             prepared.motion.imu.up.value());
  InitialMatch initial =
      initial_match(filter_, model_.step_for(prepared.motion, last_motion_), observation);
  if (prepared.motion.odometry_step) recovery_.restrain(initial, observation);
  const bool is_measured =
      prepared.motion.odometry_step ||
      (initial.step.covariance && initial.step.sigma.head<3>().maxCoeff() < config_.resolution);
  const Recovery::Verdict verdict = recovery_.check(initial, observation, recent_, is_measured);
  if (verdict.better_pose) {
    initial = initial_match(
        filter_, model_.found(track_from_body_.inverse() * *verdict.better_pose), observation);
  } else if (verdict.is_lost) {
    losses_.push_back(observation.index);
    if (config_.method != Method::segslam) return initial;
    start_island();
    return initial_match(filter_, model_.found(Pose::Identity()), observation);
  } else if (prepared.motion.odometry_step && !prepared.motion.inertial_step &&
             initial.alignment.is_trusted() && initial.alignment.paired_share > 0) {
    const Matrix6 covariance = posterior_covariance(initial.prior, initial.alignment.information);
    model_.learn(initial.step, initial.motion(), along_body_axes(covariance, initial.before()),
                 is_narrow(observation.for_matching(100)));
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
  note_refused(rivals_.settle());
  recent_.clear();
  recovery_.reset();
  filter_.keyframes().forget();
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

bool Tracker::is_segment_complete(std::span<const PreparedFrame> ahead) {
  if (casts()) return open_.keyframes.size() >= kTracker.sonar_scans;
  if (trial_) return trial_->is_over();
  return segmenter_.wants_cut(views_in(open_.keyframes), filter_.heaviest().submap.surfaces(),
                              dead_reckoned(ahead));
}

void Tracker::start_next_segment(const std::vector<LoopConstraint>& re_entries) {
  close_segment();
  if (casts()) return filter_.forget_paths();
  open_segment_with(re_entries.empty() ? std::nullopt : std::optional(ReEntryTrial(re_entries)));
}

std::vector<Keyframe> Tracker::dead_reckoned(std::span<const PreparedFrame> ahead) const {
  std::vector<Keyframe> placed;
  Pose pose = track_from_body_;
  for (const PreparedFrame& prepared : ahead)
    placed.push_back({prepared.observation,
                      pose = pose * model_.step_for(prepared.motion, last_motion_).motion});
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

Matrix6 Tracker::drift_since(size_t segment) const {
  return drift_along(map(), open_, pruned(chain(), [&](size_t each) { return each == segment; }),
                     track_from_body_.translation());
}

Matrix6 Tracker::local_covariance() const {
  constexpr size_t kEnoughParticles = 200;
  if (casts()) return covariance_of(filter_.drawn(kEnoughParticles));
  const Segment& last =
      has_open_keyframes() || map().entries().empty() ? open_ : map().entries().back().segment;
  if (last.covariances.empty()) return Matrix6::Zero();
  return positive_part_of(last.covariances.back() -
                          last.drifts.back() * last.drifts.back().transpose());
}

void Tracker::keep_versions(Segment& segment) const {
  const size_t count = std::min(filter_.size(), kTracker.versions);
  for (const size_t i : systematic_draw(filter_.weights(), count, 0.5)) {
    Particle& version = segment.versions.emplace_back(filter_.particles()[i]);
    version.submap.forget_evidence();
    version.submap.forget_surfaces();
    version.calibration.reset();
    segment.weights.push_back(1 / static_cast<double>(count));
  }
}

void Tracker::close_segment() {
  finish_background_work();
  is_cut_due_ = false;

  Segment segment = open_segment();
  keep_versions(segment);
  if (trial_) settle_trial(segment);
  for (Keyframe& keyframe : recent_) {
    const size_t scan = keyframe.observation->index;
    if (scan >= segment.first_scan)
      keyframe.map_from_body = segment.path[scan - segment.first_scan];
  }

  open_ = {};
  open_.start = track_from_body_ = segment.end();
  open_.first_scan = segment.first_scan + segment.path.size();
  back_end_.add(std::move(segment), rivals_.rivals().empty());
  if (!map().needs_solving(false)) return;
  start_solving();
  views_until_solution_ = schedule_ == Schedule::lagged ? kTracker.views_for_a_solve : 0;
  if (schedule_ == Schedule::at_once || casts()) take_up_solution();
}

// A new segment starts with the surfaces of the latest keyframes, so that tracking has no gap.
void Tracker::open_segment_with(std::optional<ReEntryTrial> trial) {
  const Octree seed = surfaces_of(recent_, config_.resolution);
  trial_ = std::move(trial);
  filter_.restart(
      trial_ ? trial_->starts(seed, closer_) : std::vector<MappingFilter::Start>{{seed}},
      open_.start);
  segmenter_.reset();
}

void Tracker::cut() {
  if (trial_ || !has_open_keyframes()) return;
  is_cut_due_ = true;
  if (!is_working()) start_next_segment(take_up_loops());
}

void Tracker::finish() {
  start_next_segment();
  finish_background_work();
  note_refused(rivals_.settle());
  if (map().needs_solving(true)) map().adopt(map().solved(true));
  map().move_into_earth_frame();
}

}  // namespace cenote
