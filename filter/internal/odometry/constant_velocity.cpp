#include "cenote/filter/internal/odometry/constant_velocity.hpp"

#include <utility>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"

namespace cenote {

// Along an arc, whose chord points the way that the body faces halfway.
std::vector<Pose> ConstantVelocity::path(std::span<const double> delays) const {
  std::vector<Pose> poses;
  for (const double delay : delays) {
    Vector6 change = delay * velocity_;
    change.head<3>() = rotation_by(change.tail<3>() / 2) * change.head<3>();
    poses.push_back(perturbed(Pose::Identity(), change));
  }
  return poses;
}

void ConstantVelocity::advance(double time, std::span<const double> knots) {
  seconds_ = time - std::exchange(time_, time).value_or(time);
  middle_before_ = std::exchange(middle_, knots.empty() ? 0 : (knots.front() + knots.back()) / 2);
}

void ConstantVelocity::measure(const Pose& step) { set_velocity(step, seconds_); }

// A wrong velocity hardly moves the middle of a sweep. One taken between their starts would swing.
void ConstantVelocity::correct(const Pose& step) {
  const Pose to_middle = path(std::array{middle_}).front();
  set_velocity(std::exchange(to_middle_before_, to_middle).inverse() * step * to_middle,
               seconds_ > 0 ? seconds_ + middle_ - middle_before_ : 0);
}

void ConstantVelocity::set_velocity(const Pose& step, double seconds) {
  constexpr double kShortest = 0.01;  // s; several sensors may scan at once
  if (!(seconds > kShortest)) return;
  Vector6 change = difference(step, Pose::Identity());
  change.head<3>() = rotation_by(-change.tail<3>() / 2) * change.head<3>();
  velocity_ = change / seconds;
}

void ConstantVelocity::archive(Archive& archive) {
  archive(velocity_, time_, middle_, to_middle_before_);
}

}  // namespace cenote
