#include "cenote/drivers/checks/live_checks.hpp"

#include "cenote/drivers/checks/check_log.hpp"
#include "cenote/drivers/checks/log_sample.hpp"

namespace cenote {
namespace {

constexpr size_t kFramesKept = 100;
constexpr size_t kSecondCheck = 30;  // frames
constexpr size_t kLastCheck = 2000;

class RecentLog : public Log {
 public:
  explicit RecentLog(const std::deque<RawFrame>& frames) : frames_(frames) {}

  std::string format() const override { return "live"; }
  size_t size() const override { return frames_.size(); }
  RawFrame read(size_t index, const InputConfig&) override { return frames_[index]; }

 private:
  const std::deque<RawFrame>& frames_;
};

}  // namespace

void LiveChecks::prepare(const LogHints& hints) {
  if (const std::optional<Finding> finding = join_clocks(hints, given_)) {
    input_.odometry_clock = given_.odometry_clock;
    announce(*finding);
  }
}

Frame LiveChecks::take(RawFrame raw, const LogHints& hints) {
  if (given_.is_checked && next_check_ <= kLastCheck && ++count_ + kFramesKept > next_check_) {
    recent_.push_back(thinned_for_checks(raw));
    if (recent_.size() > kFramesKept) recent_.pop_front();
    if (count_ == next_check_) check(hints);
  }
  return corrected(std::move(raw), input_);
}

void LiveChecks::check(const LogHints& hints) {
  RecentLog log(recent_);
  log.input = given_;
  log.hints = hints;
  log.hints.logged_clock_difference = 0;  // The frames cannot be read again by another clock.
  const std::vector<Finding> findings = check_log(log);
  const InputConfig& found = log.input;
  const bool is_first = count_ == 1;
  if (is_first) input_ = found;
  if (found.scan_period > 0) input_.scan_period = found.scan_period;
  for (Finding finding : findings) {
    if (std::ranges::count(told_, finding.cause) > 0) continue;
    told_.push_back(finding.cause);
    const auto is_about = [&](const char* key) {
      return finding.setting.find(key) != std::string::npos;
    };
    if (is_about("input.gyro_unit") || is_about("input.imu_rotation") ||
        is_about("input.accelerometer_unit")) {
      std::tie(input_.gyro_unit, input_.imu_rotation, input_.accelerometer_unit,
               input_.ignores_imu) = std::tie(found.gyro_unit, found.imu_rotation,
                                              found.accelerometer_unit, found.ignores_imu);
    } else if (is_about("input.sweep")) {
      input_.sweep = found.sweep;
    } else if (is_about("input.body_boxes") && !is_driven_) {
      input_.body_boxes = found.body_boxes;
    } else if (!is_first && finding.kind != Finding::Kind::unsettled) {
      finding = {Finding::Kind::unsettled, finding.cause,
                 "Start again with --set " + finding.setting};
    }
    announce(finding);
  }
  next_check_ = std::max(2 * count_, kSecondCheck);
  if (next_check_ > count_ + kFramesKept) recent_.clear();
}

}  // namespace cenote
