#include "cenote/segslam/slam.hpp"

#include "cenote/core/error.hpp"

#include "cenote/core/internal/deskew.hpp"
#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/segslam/internal/slam_fields.hpp"
#include "cenote/segslam/internal/slam_state.hpp"

namespace cenote {
namespace {

void check_measurements(const Frame& frame, size_t index) {
  if (frame.odometry_from_body && !frame.odometry_from_body->matrix().allFinite())
    throw InputError("the odometry of scan " + std::to_string(index) + " is not finite");
  if (const std::string fault = fault_of_sweep(frame); !fault.empty())
    throw InputError("the sweep of scan " + std::to_string(index), fault);
  const auto check = [&](const auto& reading) {
    if (const std::string fault = fault_of(reading); !fault.empty())
      throw InputError("a reading with scan " + std::to_string(index), fault);
  };
  std::ranges::for_each(frame.readings.ranges, check);
  std::ranges::for_each(frame.readings.sightings, check);
  std::ranges::for_each(frame.readings.heights, check);
  std::ranges::for_each(frame.readings.images, check);
  if (frame.fix) check(*frame.fix);
}

}  // namespace

Slam::Slam(const SlamConfig& config)
    : state_(std::make_unique<State>(validated(config), std::span<const Frame>())) {}
Slam::Slam(Slam&& other) noexcept = default;
Slam& Slam::operator=(Slam&& other) noexcept = default;
Slam::~Slam() = default;

Pose Slam::update(const Frame& frame) {
  const size_t index = scan_count();
  check_measurements(frame, index);
  if (index == 0) start_from(frame);

  State& state = *state_;
  if (state.only_maps()) {
    state.map_only(frame);
  } else if (state.scanless) {
    state.world_from_body = state.scanless->add(frame);
  } else {
    state.track_scan(frame);
  }
  state.as_reported.push_back({frame.time, state.world_from_body});
  if (!state.scanless) state.tracker.reading_log().add(frame.readings, state.as_reported);
  // A sonar's particles take their fixes as they come.
  if (frame.fix && state.has_segments() && state.config.weighing != Weighing::casting)
    state.tracker.reading_log().add(*frame.fix, state.as_reported);
  state.latest_sightings = frame.readings.sightings;
  return state.world_from_body;
}

void Slam::start_from(const Frame& first) {
  const std::unique_ptr<State> empty =
      std::exchange(state_, std::make_unique<State>(state_->given, std::span(&first, 1)));
  state_->tracker.closer().recognise_by(empty->tracker.closer().recognition());
  state_->tracker.match_to(empty->tracker.aerial());
  state_->tracker.set_schedule(empty->tracker.schedule());
  if (empty->scanless) state_->scanless.value().take_team_of(*empty->scanless);
}

void Slam::finish() {
  if (state_->scanless && scan_count() > 0) {
    state_->scanless->finish();
    state_->world_from_body = trajectory().back().pose;
  }
  if (!state_->has_segments()) return;
  state_->track_all_but(0);
  state_->tracker.finish();
  state_->live.catch_up(state_->tracker);
  state_->world_from_body = state_->live.world_from_track() * state_->tracker.track_from_body();
}

const SlamConfig& Slam::config() const { return state_->config; }
Pose Slam::world_from_body() const { return state_->world_from_body; }
Matrix6 Slam::covariance() const { return state_->covariance(); }

Pose Slam::world_from_track() const { return state_->live.world_from_track(); }
size_t Slam::scan_count() const { return state_->as_reported.size(); }
size_t Slam::particle_count() const {
  if (state_->scanless) return state_->scanless->hypothesis_count();
  return state_->only_maps() ? 1 : state_->tracker.filter().particles().size();
}

size_t Slam::loop_closure_count() const { return state_->tracker.map().loop_count(); }
std::vector<Closure> Slam::closures() const { return state_->tracker.closures(); }
std::vector<size_t> Slam::losses() const { return state_->tracker.losses(); }

size_t Slam::island_count() const {
  const std::vector<size_t> islands = state_->tracker.map().islands();
  return std::max<size_t>(std::set(islands.begin(), islands.end()).size(), 1);
}

size_t Slam::segment_count() const {
  if (!state_->has_segments()) return state_->as_reported.empty() ? 0 : 1;
  return state_->tracker.map().entries().size() + (state_->tracker.has_open_keyframes() ? 1 : 0);
}

const Octree& Slam::live_map() {
  return !state_->has_segments() ? state_->plain_map : state_->live.map(state_->tracker);
}

std::vector<MapSample> Slam::map_samples(size_t count, size_t depth) {
  if (!state_->has_segments())
    return std::vector(count, MapSample{{{state_->plain_map, Pose::Identity()}}});
  return state_->sampler.draw(state_->tracker, state_->live.placements(), count, depth);
}

Trajectory Slam::trajectory() const {
  if (state_->scanless) return state_->scanless->trajectory(0);
  Trajectory result = state_->as_reported;
  const Tracker& tracker = state_->tracker;
  std::vector<Pose> poses = tracker.map().poses();
  const Pose placement = tracker.map().world_from_open_track();
  for (const Pose& pose : tracker.open_segment().path) poses.push_back(placement * pose);
  for (const Keyframe& scan : tracker.dead_reckoned(state_->waiting))
    poses.push_back(placement * scan.map_from_body);
  for (size_t i = 0; i < poses.size(); ++i) result[i].pose = poses[i];
  return result;
}

std::vector<Landmark> Slam::landmarks() const {
  if (state_->scanless && scan_count() > 0) return state_->scanless->best().landmarks();
  const Tracker& tracker = state_->tracker;
  if (tracker.reading_log().is_empty()) return {};
  const std::vector<Pose> poses = poses_of(trajectory());
  const std::vector<size_t> islands = tracker.map().islands();
  const size_t largest = state_->largest_of(islands);
  std::vector<Landmark> estimates;
  for (const auto& [scan, in_body, surveyed] : tracker.reading_log().visits(poses)) {
    Landmark& estimate = estimates.emplace_back(in_body);
    estimate.position = poses[scan] * in_body.position;
    estimate.is_in_map = tracker.map().island_at(scan, islands) == largest;
  }
  return combined(estimates);
}

Octree Slam::global_map() const {
  return !state_->has_segments() ? state_->plain_map
                                 : map_of(state_->global_keyframes(), state_->config.resolution);
}

}  // namespace cenote
