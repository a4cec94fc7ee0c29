#include "cenote/drivers/files/odometry_repair.hpp"

#include <fmt/core.h>

#include <utility>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/config.hpp"
#include "cenote/drivers/files/diagnostics.hpp"

namespace cenote {
namespace {

// A radian counts as a metre.
double gap_between(const Pose& a, const Pose& b) {
  return (a.translation() - b.translation()).norm() + angle_of(a.inverse() * b);
}

}  // namespace

double OdometryRepair::usual_step() const {
  double largest = 0;
  for (size_t i = 1; i < recent_.size(); ++i)
    largest = std::max(largest, gap_between(recent_[i - 1].pose, recent_[i].pose));
  return largest;
}

bool OdometryRepair::is_jump(const StampedPose& raw) const {
  const double step = gap_between(last_raw_, raw.pose);
  if (step < kJump.least_size || recent_.size() < kJump.fewest_poses) return false;
  const double usual = usual_step();
  if (step < kJump.least_size + kJump.usual_steps * usual) return false;
  if (gap_between(raw.pose, Pose::Identity()) < kJump.near_zero + usual) return true;
  if (!has_times_) return false;
  const double period =
      (recent_.back().time - recent_.front().time) / static_cast<double>(recent_.size() - 1);
  const double seconds =
      std::max(raw.time - std::max(changed_at_, recent_.back().time - 1), period);
  return period > 0 && step > seconds * (kJump.least_speed + kJump.usual_steps * usual / period);
}

bool OdometryRepair::undoes_last_jump(const StampedPose& raw) const {
  if (jumps_.empty() || jumps_.back().is_return) return false;
  const Jump& last = jumps_.back();
  const double step = gap_between(last_raw_, raw.pose);
  return raw.time - last.before.time < kJump.longest_glitch && step > last.size / 2 &&
         gap_between(last.before.pose, raw.pose) < step / 2;
}

Pose OdometryRepair::expected_at(double time) const {
  const StampedPose& last = recent_.back();
  const StampedPose& earlier = recent_[recent_.size() - kJump.fewest_poses];
  const double span = last.time - earlier.time;
  if (!(span > 0)) return last.pose;
  const double ahead = std::clamp(time - last.time, 0.0, std::max(span, kJump.longest_guess));
  return interpolated(earlier.pose, last.pose, 1 + ahead / span);
}

void OdometryRepair::warn_of(const Jump& jump, const StampedPose& raw) const {
  if (jumps_.size() == kJump.most_warnings + 1)
    warn_once(source_ + ": the odometry keeps jumping. Do two robots or nodes write to it?");
  if (jumps_.size() > kJump.most_warnings) return;
  warn_once(fmt::format(
      "{}: pose {} jumps by {:.2f} m and {:.0f} degrees. {}", source_, jump.index,
      (raw.pose.translation() - jump.before.pose.translation()).norm(),
      degrees(angle_of(jump.before.pose.inverse() * raw.pose)),
      only_warns_ ? "If that is a reset or a glitch, pass the table as --odometry, not --poses"
                  : "That is taken for a reset or a glitch of the odometry, and bridged; "
                    "input.repair_jumps=false follows it"));
}

void OdometryRepair::add(size_t index, const StampedPose& raw) {
  const double step = gap_between(last_raw_, raw.pose);
  const StampedPose before{recent_.empty() ? raw.time : recent_.back().time, last_raw_};
  if (undoes_last_jump(raw)) {
    jumps_.push_back({index, before, step, repaired_from_raw(jumps_.back().index - 1), true});
  } else if (is_jump(raw)) {
    jumps_.push_back({index, before, step, expected_at(raw.time) * raw.pose.inverse(), false});
    warn_of(jumps_.back(), raw);
  }
  if (step > 1e-6) changed_at_ = raw.time;
  last_raw_ = raw.pose;
  recent_.push_back({raw.time, repaired_from_raw(index) * raw.pose});
  if (recent_.size() > kJump.poses_kept) recent_.pop_front();
}

Pose OdometryRepair::repaired_from_raw(size_t index) const {
  const auto after = std::ranges::upper_bound(jumps_, index, {}, &Jump::index);
  return after == jumps_.begin() ? Pose::Identity() : after[-1].repaired_from_raw;
}

const Trajectory& OdometryTable::in(const PoseFormat& format) {
  if (std::exchange(format_, format) == format) return poses_;
  OdometryRepair repair(source_, has_times_, format.is_trusted);
  poses_ = read_;
  for (size_t i = 0; i < poses_.size(); ++i) {
    Pose& pose = poses_[i].pose;
    pose = format.meaning_of(pose);
    if (!format.repairs_jumps) continue;
    repair.add(i, poses_[i]);
    if (!format.is_trusted) pose = repair.repaired_from_raw(i) * pose;
  }
  return poses_;
}

}  // namespace cenote
