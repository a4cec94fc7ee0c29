#pragma once

#include <algorithm>

#include "cenote/core/internal/stopwatch.hpp"

namespace cenote {

/// Spaces out a run's checkpoints, so that saving takes at most a fiftieth of its time.
class CheckpointTimer {
 public:
  /// `least_seconds` is 0 for no checkpoints. Otherwise the first is due at once.
  explicit CheckpointTimer(double least_seconds) : least_seconds_(least_seconds) {}

  bool is_due() const { return least_seconds_ > 0 && clock_.seconds() >= due_; }

  template <typename Save>
  void run(Save&& save) {
    constexpr double kRunningForEachSecondSaving = 50;
    const Stopwatch saving;
    save();
    due_ =
        clock_.seconds() + std::max(least_seconds_, kRunningForEachSecondSaving * saving.seconds());
  }

 private:
  double least_seconds_;
  Stopwatch clock_;
  double due_ = 0;  // s on that clock
};

}  // namespace cenote
