#include "cenote/autonomy/internal/interlock.hpp"

#include <algorithm>

#include "cenote/core/internal/archive.hpp"

namespace cenote {

void Interlock::check(const Frame& frame, const Slam& slam, bool sees_all_round) {
  constexpr double kLongestBlindness = 0.25;  // s
  time_ = frame.time;
  if (!holds()) held_since_ = time_;
  has_odometry_ = frame.odometry_from_body.has_value();
  had_odometry_ = had_odometry_ || has_odometry_;
  if (!frame.scan.hits.empty() || !frame.scan.no_returns.empty()) last_seen_at_ = time_;
  is_blind_ = sees_all_round && (!last_seen_at_ || time_ > *last_seen_at_ + kLongestBlindness);
  const std::vector<size_t> losses = slam.losses();
  if (!losses.empty() && losses.back() + 1 == slam.scan_count()) {
    note_loss(slam);
  } else if (lost_after_ && has_rejoined(slam)) {
    lost_after_.reset();
  }
}

// A closure enters the record when its segment ends, which is when it joins two islands.
bool Interlock::has_rejoined(const Slam& slam) const {
  const std::vector<Closure> closures = slam.closures();
  const auto is_accepted = [](const Closure& closure) { return closure.refusal.empty(); };
  return std::ranges::any_of(std::span(closures).subspan(std::min(*lost_after_, closures.size())),
                             is_accepted) &&
         slam.island_count() == 1;
}

void Interlock::overrule() {
  lost_after_.reset();
  had_odometry_ = has_odometry_;
}

Plan Interlock::plan() const {
  Plan stop;
  if (time_ - held_since_ <= patience_) return stop;
  stop.status = ExplorationStatus::stuck;
  stop.reason = is_lost()   ? "tracking was lost"
                : is_blind_ ? "the scans are empty"
                            : "the odometry has ceased";
  return stop;
}

void Interlock::archive(Archive& archive) {
  archive(lost_after_, had_odometry_, has_odometry_, is_blind_, last_seen_at_, time_, held_since_);
}

}  // namespace cenote
