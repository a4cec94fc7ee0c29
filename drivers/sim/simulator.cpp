#include "cenote/drivers/sim/simulator.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"

namespace cenote {
namespace {

Vector3 limited(const Vector3& vector, double longest) {
  return vector.norm() > longest ? vector.normalized() * longest : vector;
}

void check_start(const World& world, const Vector3& start, double radius) {
  const auto text = [](const Vector3& p) {
    return fmt::format("{:g},{:g},{:g}", p.x(), p.y(), p.z());
  };
  const std::string place = "the start " + text(start);
  if (!world.bounds().contains(start)) {
    throw InputError(fmt::format("{} is outside the world, which spans {} to {}", place,
                                 text(world.bounds().min()), text(world.bounds().max())));
  }
  const double clearance = world.clearance(start, radius);
  if (clearance == 0) throw InputError(place + " is inside a wall");
  if (clearance < radius) {
    throw InputError(fmt::format(
        "{} puts the vehicle inside a wall: one is {:.2f} m away, and its radius is {:g} m", place,
        clearance, radius));
  }
}

}  // namespace

Simulator::Simulator(const World& world, const SimulatorConfig& config, const Pose& start)
    : world_(world),
      config_(config),
      sensor_(config.sensor),
      truth_{{0, start}},
      odometry_{{0, start}} {
  check_start(world, start.translation(), config.vehicle.radius);
}

Frame Simulator::sense() const {
  return {time(), odometry_.back().pose, Pose::Identity(),
          sensor_.scan(world_, truth_.back().pose, {config_.seed, Stream::sensor, truth_.size()})};
}

void Simulator::step(const VelocityCommand& command) {
  constexpr double kLeastRate = 10;  // Hz
  const Vehicle& vehicle = config_.vehicle;
  const Vector3 wanted = limited(truth_.back().pose.linear() * command.linear, vehicle.max_speed);
  const double yaw_rate = std::clamp(command.yaw_rate, -vehicle.max_yaw_rate, vehicle.max_yaw_rate);
  const auto parts = static_cast<int>(std::ceil(kLeastRate / config_.sensor.rate));
  for (int part = 0; part < parts; ++part) move(wanted, yaw_rate, period() / parts);
}

void Simulator::move(const Vector3& wanted_velocity, double yaw_rate, double duration) {
  const Pose before = truth_.back().pose;
  velocity_ += limited(wanted_velocity - velocity_, config_.vehicle.max_acceleration * duration);
  const double gap = gap_along(before.translation(), before.translation() + velocity_ * duration);
  least_gap_ = std::clamp(gap, 0.0, least_gap_);
  if (gap < 0) {
    velocity_.setZero();
    ++collisions_;
  }
  const Pose after =
      level_pose(before.translation() + velocity_ * duration, yaw_of(before) + yaw_rate * duration);
  const double now = static_cast<double>(truth_.size()) * duration;
  const Pose reckoned = odometry_.back().pose * measured(before.inverse() * after);
  odometry_.push_back({now, level_pose(reckoned.translation(), yaw_of(reckoned))});
  truth_.push_back({now, after});
}

double Simulator::gap_along(const Vector3& from, const Vector3& to) const {
  const double radius = config_.vehicle.radius;
  const int checks = 1 + static_cast<int>((to - from).norm() / (radius / 4));
  double clearance = radius + least_gap_;
  for (int check = 1; check <= checks; ++check) {
    clearance = world_.clearance(from + (to - from) * check / checks, clearance);
  }
  return clearance - radius;
}

// White noise grows with the root of the distance, so that over one metre it equals the bias.
Pose Simulator::measured(const Pose& motion) const {
  constexpr std::array kSeverity{0.0, 1.0, 3.0};
  const double severity = kSeverity.at(static_cast<size_t>(config_.drift));
  const double scale_error = 0.02 * severity;
  const double heading_bias = radians(0.1) * severity;  // for each metre
  const double distance = motion.translation().norm();
  const double turn = yaw_of(motion);

  Random random(config_.seed, Stream::odometry, truth_.size());
  Vector3 shift = motion.translation() * (1 + scale_error);
  for (double& part : shift) part += scale_error * std::sqrt(distance) * random.normal();
  const double heading_noise = std::sqrt(distance + std::abs(turn)) * random.normal();
  return level_pose(shift, turn + heading_bias * (distance + heading_noise));
}

}  // namespace cenote
