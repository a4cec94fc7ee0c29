#include "cenote/drivers/sim/simulator.hpp"
#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"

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
  const Pose& truth = truth_.back().pose;
  Frame frame{time(), odometry_.back().pose, Pose::Identity(),
              sensor_.scan(world_, truth, {config_.seed, Stream::sensor, truth_.size()}),
              velocity_was_lost_};
  if (config_.fix_seconds > 0 && std::fmod(time() + period() / 2, config_.fix_seconds) < period()) {
    Random random(config_.seed, Stream::fix, truth_.size());
    frame.fix = {truth.translation().head<2>(), config_.fix_sigma};
    for (double& part : frame.fix->position) part += config_.fix_sigma * random.normal();
  }
  frame.readings = {ranges_to_beacons(truth.translation(), config_.ranging,
                                      {config_.seed, Stream::ranging, truth_.size()}),
                    sightings_from(truth, radians(config_.sensor.view.horizontal_degrees), world_,
                                   config_.tags, {config_.seed, Stream::landmarks, truth_.size()})};
  return frame;
}

Pose Simulator::moved(const Pose& from, VelocityCommand command, double duration,
                      const Pose& commanded_at) {
  if (duration <= 0) return from;
  // A hovering vehicle holds its course while it turns.
  if (!config_.vehicle.is_wheeled())
    command.linear = from.linear().transpose() * (commanded_at.linear() * command.linear).eval();
  const Body::Outcome outcome = body_->move(from, command, duration, least_gap_);
  least_gap_ = std::clamp(outcome.gap, 0.0, least_gap_);
  collisions_ += outcome.gap < 0 ? 1 : 0;
  falls_ += outcome.went_over_edge ? 1 : 0;
  return outcome.world_from_body;
}

void Simulator::step(const VelocityCommand& until_then, double delay,
                     const VelocityCommand& command) {
  constexpr double kLeastRate = 10;  // Hz
  const auto parts = static_cast<int>(std::ceil(kLeastRate / config_.sensor.rate));
  const double duration = period() / parts;
  const Pose start = truth_.back().pose;
  velocity_was_lost_ = false;
  for (int part = 0; part < parts; ++part) {
    const double early = std::clamp(delay - part * duration, 0.0, duration);
    const Pose pose = moved(moved(truth_.back().pose, until_then, early, start), command,
                            duration - early, start);
    const double time = static_cast<double>(truth_.size()) * duration;
    odometry_.push_back({time, odometer_.follow(pose, duration)});
    velocity_was_lost_ = velocity_was_lost_ || odometer_.had_lost_velocity();
    truth_.push_back({time, pose});
  }
}

void Simulator::archive(Archive& archive) {
  archive(*body_, truth_, odometry_, odometer_, collisions_, falls_, least_gap_);
  if (archive.version() >= 2) archive(velocity_was_lost_);
  archive.require(!truth_.empty() && truth_.size() == odometry_.size(), "the simulation");
}

}  // namespace cenote
