#include "cenote/drivers/sim/odometer.hpp"

#include <utility>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"

namespace cenote {
namespace {

Pose levelled(const Pose& pose) { return level_pose(pose.translation(), yaw_of(pose)); }

}  // namespace

double severity_of(Drift drift) { return std::array{0.0, 1.0, 3.0}.at(static_cast<size_t>(drift)); }

Odometer::Odometer(const Pose& start, Drift drift, bool is_under_water, uint64_t seed)
    : severity_(severity_of(drift)),
      is_under_water_(is_under_water),
      seed_(seed),
      level_truth_(levelled(start)),
      level_reckoned_(level_truth_) {}

// White noise grows with the root of the distance, so that over one metre it equals the bias.
Pose Odometer::follow(const Pose& truth, double duration) {
  constexpr double kDropoutsASecond = 1.0 / 60;
  constexpr double kDropoutSeconds = 3;
  const Pose motion = std::exchange(level_truth_, levelled(truth)).inverse() * levelled(truth);
  const double scale_error = 0.02 * severity_;
  const double heading_bias = radians(0.1) * severity_;  // for each metre
  const double distance = motion.translation().norm();
  const double turn = yaw_of(motion);

  Random random(seed_, Stream::odometry, steps_++);
  Vector3 shift = motion.translation() * (1 + scale_error);
  for (double& part : shift) part += scale_error * std::sqrt(distance) * random.normal();
  const double heading_noise = std::sqrt(distance + std::abs(turn)) * random.normal();
  if (is_under_water_) {
    if (random.uniform() < severity_ * kDropoutsASecond * duration) dropout_left_ = kDropoutSeconds;
    had_lost_velocity_ = dropout_left_ > 0;
    if (had_lost_velocity_) shift = last_shift_;
    dropout_left_ -= duration;
    last_shift_ = shift;
    shift.z() = motion.translation().z();
  }
  level_reckoned_ = levelled(level_reckoned_ *
                             level_pose(shift, turn + heading_bias * (distance + heading_noise)));
  return truth(2, 2) == 1 ? level_reckoned_ : level_reckoned_ * level_truth_.inverse() * truth;
}

void Odometer::archive(Archive& archive) {
  archive(steps_, level_truth_, level_reckoned_, last_shift_, dropout_left_);
}

}  // namespace cenote
