#include "cenote/segslam/internal/scanless_slam.hpp"

#include "cenote/core/error.hpp"
#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/filter/internal/readings/config.hpp"

namespace cenote {
namespace {

constexpr size_t kMostHypotheses = 3;
constexpr double kLosingLead = 15;            // nats
constexpr double kLongestRivalry = 30;        // s
constexpr double kSamePlace = 0.3;            // m within which two hypotheses have come to agree
constexpr double kLongestWaitForImage = 0.3;  // s

bool are_same(std::span<const Start> one, std::span<const Start> other) {
  return std::ranges::equal(one, other, [](const Start& a, const Start& b) {
    return a.world_from_body.matrix() == b.world_from_body.matrix() && a.yaw_sigma == b.yaw_sigma;
  });
}

}  // namespace

void ScanlessSlam::Tracking::take(const TeamStep& step) {
  const double time = step.front().time;
  for (size_t i = 0, count = hypotheses.size(); i < count; ++i) {
    std::optional<ReadingFilter> rival = hypotheses[i].filter.step(step);
    if (!rival) continue;
    hypotheses[i].since = time;
    hypotheses.push_back({*std::move(rival), time});
    ++rivals_followed;
  }
  if (hypotheses.size() == 1) return;
  std::ranges::stable_sort(hypotheses, std::greater(),
                           [](const Hypothesis& each) { return each.filter.log_likelihood(); });
  const ReadingFilter& best = hypotheses.front().filter;
  const auto has_lost = [&](const Hypothesis& each) {
    const Vector3 apart =
        each.filter.world_from_body(0).translation() - best.world_from_body(0).translation();
    return each.filter.log_likelihood() < best.log_likelihood() - kLosingLead ||
           time > each.since + kLongestRivalry ||
           (time > each.since + 1 && apart.norm() < kSamePlace);
  };
  hypotheses.erase(std::remove_if(hypotheses.begin() + 1, hypotheses.end(), has_lost),
                   hypotheses.end());
  while (hypotheses.size() > kMostHypotheses) hypotheses.pop_back();
}

Pose ScanlessSlam::add(Frame frame) {
  if (!std::isfinite(frame.time) || (!times_.empty() && frame.time < times_.back()))
    throw InputError("frames with no scans must come in order of time");
  times_.push_back(frame.time);
  smoothed_.reset();
  TeamStep frames = std::exchange(teammates_frames_, {});
  frames.insert(frames.begin(), std::move(frame));
  frames.resize(names_.size());
  merge_into_pending(std::move(frames));
  if (!is_step_due()) return best().predicted(0, pending_.front());

  Frame latest = pending_.front();
  // A node lies at the moment of its image.
  const std::vector<FeatureImage>& images = latest.readings.images;
  if (!images.empty() && !steps_.empty() && names_.size() == 1 &&
      images.back().time > steps_.back().front().time + kReadingFilter.period / 2)
    pending_.front().time = std::min(images.back().time, latest.time);
  steps_.push_back(std::exchange(pending_, {}));
  take_step(steps_.size());
  return best().predicted(0, latest);
}

// Frames may repeat the readings of earlier ones.
double ScanlessSlam::last_imu_time(size_t robot) const {
  if (!pending_.empty() && !pending_[robot].imu.empty()) return pending_[robot].imu.back().time;
  if (!steps_.empty() && !steps_.back()[robot].imu.empty())
    return steps_.back()[robot].imu.back().time;
  return -std::numeric_limits<double>::infinity();
}

void ScanlessSlam::merge_into_pending(TeamStep frames) {
  for (size_t robot = 0; robot < frames.size(); ++robot) {
    Frame& frame = frames[robot];
    frame.time = times_.back();
    frame.scan = {};
    frame.sweep = {};
    stamp_readings(frame);
    std::erase_if(frame.imu, [last = last_imu_time(robot)](const ImuSample& each) {
      return each.time <= last;
    });
    if (!pending_.empty()) {
      Frame& earlier = pending_[robot];
      frame.imu.insert(frame.imu.begin(), earlier.imu.begin(), earlier.imu.end());
      earlier.readings.images.clear();
      append(earlier.readings, frame.readings);
      frame.readings = std::move(earlier.readings);
      frame.velocity_is_lost = frame.velocity_is_lost || earlier.velocity_is_lost;
      if (!frame.fix) frame.fix = earlier.fix;
    }
    std::vector<FeatureImage>& images = frame.readings.images;
    if (images.size() > 1) images.erase(images.begin(), images.end() - 1);
  }
  pending_ = std::move(frames);
}

bool ScanlessSlam::is_step_due() const {
  if (steps_.empty()) return true;
  const Frame& last = steps_.back().front();
  const bool awaits_image =
      !last.readings.images.empty() && pending_.front().readings.images.empty();
  return pending_.front().time - last.time >=
         (awaits_image ? kLongestWaitForImage : kReadingFilter.period);
}

// Takes the last of the first `count` steps. Each search looks at four times as many as the last,
// so together they cost little more than one.
void ScanlessSlam::take_step(size_t count) {
  const std::span steps = std::span(steps_).first(count);
  if (count > 1) tracking_.take(steps.back());
  const double elapsed = steps.back().front().time - steps.front().front().time;
  if (tracking_.starts.is_settled || elapsed < next_search_) return;
  next_search_ = std::max(4 * elapsed, kStartSearch.tilt_seconds);
  search_and_restart(tracking_, steps);
}

void ScanlessSlam::search_and_restart(Tracking& tracking, std::span<const TeamStep> steps) const {
  const Starts before = std::exchange(tracking.starts, search_starts(steps, names_, motion_));
  if (are_same(before.of_robots, tracking.starts.of_robots)) return;
  tracking.hypotheses = {{{motion_, names_, tracking.starts.of_robots}}};
  tracking.rivals_followed = 0;
  for (const TeamStep& step : steps) tracking.take(step);
}

// It works on a copy, so that a run goes on alike whether or not it was finished on the way.
void ScanlessSlam::finish() {
  if (steps_.empty() || smoothed_) return;
  Tracking whole = tracking_;
  if (!whole.starts.is_settled) search_and_restart(whole, steps_);
  constexpr double kShortestStep = 1e-3;  // s
  if (!pending_.empty() && pending_.front().time > steps_.back().front().time + kShortestStep)
    whole.take(pending_);
  smoothed_ = std::move(whole.hypotheses.front().filter);
  smoothed_->smooth();
}

Trajectory ScanlessSlam::trajectory(size_t robot) const {
  if (steps_.empty()) return {};
  const Trajectory nodes = best().trajectory(robot);
  Trajectory poses;
  size_t next = 0;
  for (const double time : times_) {
    while (next + 1 < nodes.size() && nodes[next].time < time) ++next;
    const StampedPose& before = nodes[std::max<size_t>(next, 1) - 1];
    const double span = nodes[next].time - before.time;
    poses.push_back(
        {time, span > 0 ? interpolated(before.pose, nodes[next].pose, (time - before.time) / span)
                        : before.pose});
  }
  return poses;
}

void ScanlessSlam::archive(Archive& archive) {
  const auto transfer_step = [&](TeamStep& step) {
    archive.each(step, [&](Frame& frame) { transfer_without_scan(archive, frame); });
  };
  archive(names_, times_);
  archive.each(steps_, transfer_step);
  transfer_step(pending_);
  const auto is_whole = [&](const TeamStep& step) { return step.size() == names_.size(); };
  const auto is_out_of_order = [](const TeamStep& one, const TeamStep& next) {
    return next.front().time <= one.front().time;
  };
  archive.require(!names_.empty() && std::ranges::all_of(steps_, is_whole) &&
                      (pending_.empty() || is_whole(pending_)) &&
                      steps_.empty() == times_.empty() &&
                      std::ranges::adjacent_find(steps_, is_out_of_order) == steps_.end(),
                  "the frames");
  for (size_t count = 1; archive.is_loading() && count <= steps_.size(); ++count) take_step(count);
}

}  // namespace cenote
