#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/statistics.hpp"

namespace cenote {

/// Measures the time between frames, in seconds.
class FrameClock {
 public:
  explicit FrameClock(double expected_period = 0.1) : expected_period_(expected_period) {}

  /// A time that does not rise counts as one period later.
  void advance(double time) {
    constexpr size_t kGapsKept = 9;
    const std::optional<double> before = std::exchange(time_, time);
    elapsed_ = period();
    if (!before || !(time > *before)) return;
    if (gaps_.size() == kGapsKept) gaps_.erase(gaps_.begin());
    gaps_.push_back(elapsed_ = time - *before);
  }

  double elapsed() const { return elapsed_; }
  /// The median of the latest gaps, once there are enough that one late frame cannot set it.
  double period() const { return gaps_.size() < 3 ? expected_period_ : percentile(gaps_, 0.5); }

  void archive(Archive& archive) { archive(time_, gaps_); }

 private:
  double expected_period_;
  std::optional<double> time_;
  std::vector<double> gaps_;
  double elapsed_ = 0;
};

}  // namespace cenote
