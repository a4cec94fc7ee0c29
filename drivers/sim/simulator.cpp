#include "cenote/drivers/sim/simulator.hpp"
#include "cenote/core/internal/archive.hpp"

namespace cenote {

Simulator::Simulator(const World& world, const SimulatorConfig& config, const Pose& start)
    : world_(world),
      config_(config),
      sensor_(config.sensor),
      body_(make_body(world, config.vehicle)),
      truth_{{0, body_->set_down(start)}},
      odometry_(truth_),
      odometer_(truth_.front().pose, config.drift, config.is_under_water, config.seed) {}

Frame Simulator::sense() const {
  return {time(), odometry_.back().pose, Pose::Identity(),
          sensor_.scan(world_, truth_.back().pose, {config_.seed, Stream::sensor, truth_.size()})};
}

void Simulator::step(const VelocityCommand& command) {
  constexpr double kLeastRate = 10;  // Hz
  const auto parts = static_cast<int>(std::ceil(kLeastRate / config_.sensor.rate));
  const double duration = period() / parts;
  const Vector3 in_world = truth_.back().pose.linear() * command.linear;
  for (int part = 0; part < parts; ++part) {
    // A hovering vehicle holds its course while it turns.
    VelocityCommand now = command;
    if (!config_.vehicle.is_wheeled())
      now.linear = truth_.back().pose.linear().transpose() * in_world;
    const Body::Outcome outcome = body_->move(truth_.back().pose, now, duration, least_gap_);
    least_gap_ = std::clamp(outcome.gap, 0.0, least_gap_);
    collisions_ += outcome.gap < 0 ? 1 : 0;
    falls_ += outcome.went_over_edge ? 1 : 0;
    const double time = static_cast<double>(truth_.size()) * duration;
    odometry_.push_back({time, odometer_.follow(outcome.world_from_body, duration)});
    truth_.push_back({time, outcome.world_from_body});
  }
}

void Simulator::archive(Archive& archive) {
  archive(*body_, truth_, odometry_, odometer_, collisions_, falls_, least_gap_);
  archive.require(!truth_.empty() && truth_.size() == odometry_.size(), "the simulation");
}

}  // namespace cenote
