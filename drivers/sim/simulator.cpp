#include "cenote/drivers/sim/simulator.hpp"

#include <algorithm>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"

namespace cenote {
namespace {

Pose mount_of(const SimulatorConfig& config) {
  const std::vector<double>& mount = config.sensor.mount;
  if (mount.empty()) return level_pose(roof_offset(config.vehicle), 0);
  return level_pose(Vector3(mount.data()), radians(mount[5])) *
         Eigen::AngleAxisd(radians(mount[4]), Vector3::UnitY()) *
         Eigen::AngleAxisd(radians(mount[3]), Vector3::UnitX());
}

Odometer::Kind odometer_kind(const SimulatorConfig& config) {
  if (config.is_under_water) return Odometer::Kind::under_water;
  return config.vehicle.is_wheeled() ? Odometer::Kind::wheeled : Odometer::Kind::airborne;
}

}  // namespace

Simulator::Simulator(const World& world, const SimulatorConfig& config, const Pose& start)
    : changing_(config.changes.walkers > 0 || !config.changes.doors.empty()
                    ? std::make_unique<ChangingWorld>(world, config.changes)
                    : nullptr),
      world_(changing_ ? *changing_ : world),
      config_(config),
      sensor_(config.sensor),
      body_from_sensor_(mount_of(config)),
      body_(make_body(world_, config.vehicle, config.real ? config.real->lag : 0,
                      !config.is_under_water)),
      truth_{{0, body_->set_down(start)}},
      odometry_(truth_),
      odometer_(truth_.front().pose, config.drift, odometer_kind(config), config.real.has_value(),
                config.seed),
      imu_(config.seed),
      active_{0, {}, truth_.front().pose} {
  if (config.real) imu_samples_ = {imu_.read(active_.attitude, active_.attitude, 1, 0)};
}

Frame Simulator::sense() const {
  const Pose& truth = truth_.back().pose;
  Frame frame{time(), odometry_.back().pose, body_from_sensor_,
              sensor_.scan(world_, sweep(), config_.real ? &config_.real->beams : nullptr,
                           {config_.seed, Stream::sensor, truth_.size()}),
              velocity_was_lost_};
  if (config_.smoke && config_.smoke->contains(truth.translation())) frame.scan = {};
  frame.imu = imu_samples_;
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

// A driver de-skews by the odometry, whose error over the scan is shared out evenly.
std::vector<SweepSlice> Simulator::sweep() const {
  constexpr size_t kSlices = 20;
  const Pose& now = truth_.back().pose;
  if (swept_poses_.empty()) return {{now * body_from_sensor_, Pose::Identity()}};
  const size_t first = truth_.size() - 1 - parts();
  const Pose reckoned_start =
      odometry_.back().pose.inverse() * odometry_[first].pose * truth_[first].pose.inverse();
  std::vector<SweepSlice> slices;
  for (size_t slice = 1; slice <= kSlices; ++slice) {
    const Pose& then = swept_poses_[(slice * swept_poses_.size() - 1) / kSlices];
    const Pose now_from_then = interpolated(reckoned_start * then, now.inverse() * then,
                                            static_cast<double>(slice) / kSlices);
    slices.push_back({then * body_from_sensor_,
                      body_from_sensor_.inverse() * now_from_then * body_from_sensor_});
  }
  return slices;
}

int Simulator::parts() const {
  constexpr double kLeastRate = 10;  // Hz
  return static_cast<int>(std::ceil(kLeastRate / config_.sensor.rate));
}

void Simulator::step(const VelocityCommand& until_then, double delay,
                     const VelocityCommand& command) {
  const double latency = config_.real ? config_.real->latency : 0;
  if (delay > 0) waiting_.push_back({time() + latency, until_then});
  waiting_.push_back({time() + latency + std::clamp(delay, 0.0, period()), command});
  velocity_was_lost_ = false;
  swept_poses_.clear();
  imu_samples_.clear();
  const double duration = period() / parts();
  for (int part = 0; part < parts(); ++part) {
    const Pose pose = moved_for(duration);
    const double time = static_cast<double>(truth_.size()) * duration;
    odometry_.push_back({time, odometer_.follow(pose, duration)});
    velocity_was_lost_ = velocity_was_lost_ || odometer_.had_lost_velocity();
    truth_.push_back({time, pose});
  }
  set_world_for_scan();
}

// A scan that takes time shows the walkers where they were halfway through it.
void Simulator::set_world_for_scan() {
  if (changing_) changing_->set_time(std::max(time() - (config_.real ? period() / 2 : 0), 0.0));
}

Pose Simulator::moved_for(double duration) {
  constexpr double kRounding = 1e-7;  // s
  const int steps =
      config_.real ? static_cast<int>(std::ceil(duration * SimulatedImu::kRate - kRounding)) : 1;
  Pose pose = truth_.back().pose;
  bool has_collided = false;
  bool has_fallen = false;
  const auto move = [&](double seconds) {
    if (seconds < kRounding) return;
    VelocityCommand command = active_.velocity;
    // A hovering vehicle holds its course while it turns.
    if (!config_.vehicle.is_wheeled())
      command.linear =
          pose.linear().transpose() * (active_.attitude.linear() * command.linear).eval();
    const Body::Outcome outcome = body_->move(pose, command, seconds, least_gap_);
    least_gap_ = std::clamp(outcome.gap, 0.0, least_gap_);
    has_collided = has_collided || outcome.gap < 0;
    has_fallen = has_fallen || outcome.went_over_edge;
    pose = outcome.world_from_body;
  };
  for (int step = 0; step < steps; ++step) {
    const double start = time() + step * duration / steps;
    if (changing_) changing_->set_time(start + duration / steps);
    double done = 0;
    for (; !waiting_.empty() && waiting_.front().time < start + duration / steps - kRounding;
         waiting_.pop_front()) {
      const double until = std::max(waiting_.front().time - start, done);
      move(until - std::exchange(done, until < kRounding ? 0 : until));
      active_ = {0, waiting_.front().velocity, pose};
    }
    move(duration / steps - done);
    if (!config_.real) continue;

    const Pose& before = swept_poses_.empty() ? truth_.back().pose : swept_poses_.back();
    imu_samples_.push_back(
        imu_.read(before, pose, duration / steps, start + duration / steps - kRounding));
    swept_poses_.push_back(pose);
  }
  collisions_ += has_collided ? 1 : 0;
  falls_ += has_fallen ? 1 : 0;
  return pose;
}

void Simulator::archive(Archive& archive) {
  archive(*body_, truth_, odometry_, odometer_, collisions_, falls_, least_gap_);
  if (archive.version() >= 2) archive(velocity_was_lost_);
  archive.require(!truth_.empty() && truth_.size() == odometry_.size(), "the simulation");
  set_world_for_scan();
  if (archive.version() < 4) return;
  const auto command = [&](TimedCommand& each) {
    archive(each.time, each.velocity.linear, each.velocity.yaw_rate, each.attitude);
  };
  command(active_);
  archive.each(waiting_, command);
  archive.each(imu_samples_,
               [&](ImuSample& each) { archive(each.time, each.turn_rate, each.acceleration); });
  archive(imu_, swept_poses_);
  archive.require(swept_poses_.empty() || std::ssize(truth_) > parts(), "the last scan");
}

}  // namespace cenote
