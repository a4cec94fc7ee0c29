#pragma once

#include <functional>
#include <span>

#include "cenote/core/internal/stopwatch.hpp"
#include "cenote/core/pose.hpp"

namespace cenote {

/// The time that one update may take, from when this is made.
class TimeBudget {
 public:
  /// A budget of zero has no limit.
  explicit TimeBudget(double milliseconds = 0) : seconds_(milliseconds / 1000) {}

  bool is_limited() const { return seconds_ > 0; }
  double share_used() const { return is_limited() ? watch_.seconds() / seconds_ : 0; }

  /// Does the `items` in parallel and about in order, until `share` of the time is used; the first
  /// is done in any case. Returns how many were done, from the front.
  size_t spend(double share, std::span<const size_t> items,
               const std::function<void(size_t)>& work) const;

 private:
  double seconds_;
  Stopwatch watch_;
};

/// Fox's KLD bound: how many samples keep a histogram over the bins that these poses occupy within
/// `error` (nats) of the true one, 99 times in 100. Bins have the side `cell` (m) and `turn` (rad).
double kld_count(std::span<const Pose> poses, double cell, double turn, double error);

}  // namespace cenote
