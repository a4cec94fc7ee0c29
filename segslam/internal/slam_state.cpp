#include "cenote/segslam/internal/slam_state.hpp"

#include "cenote/core/error.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/segslam/internal/slam_archive.hpp"

namespace cenote {

Slam::State::State(const SlamConfig& given_config, std::span<const Frame> first)
    : given(given_config),
      config(with_defaults_from(given, first)),
      world_from_body(first.empty() ? Pose::Identity() : start_pose_of(first[0], *config.motion)),
      front_end({config.resolution, config.max_range, config.weighing == Weighing::casting,
                 radians(config.beam_degrees), look_ahead() == 0, *config.motion, config.filter}),
      tracker(config, world_from_body),
      live(config.resolution),
      sampler(config),
      plain_map(config.resolution) {
  if (!first.empty() && !first[0].odometry_from_body) tracker.map().keep_upright();
  if (config.weighing == Weighing::readings && !only_maps()) scanless.emplace(*config.motion);
}

size_t Slam::State::look_ahead() const {
  return config.segmentation == Segmentation::predictive && config.weighing != Weighing::casting
             ? config.look_ahead
             : 0;
}

// A sonar's echoes are too unsure to tell a change by.
bool Slam::State::watches_for_changes() const {
  return config.scenery == Scenery::changing && config.weighing == Weighing::matching &&
         look_ahead() == 0;
}

void Slam::State::map_only(const Frame& frame) {
  constexpr size_t kNotesWhileItDoubles = 16;
  if (!frame.odometry_from_body)
    throw InputError("mapping from known poses needs a pose for every scan");
  world_from_body = *frame.odometry_from_body;
  const Pose world_from_sensor = world_from_body * frame.body_from_sensor;
  const bool casts = config.weighing == Weighing::casting;
  const Scan echoes = casts ? front_end.sonar_scan_of(frame, world_from_body) : Scan();
  const Scan& scan = casts ? echoes : frame.scan;
  plain_map.insert(scan, world_from_sensor, config.max_range);
  plain_map.insert_surface(condensed(scan, config.resolution, config.max_range).hits,
                           world_from_sensor);
  const size_t index = as_reported.size();
  if (plain_growth.empty() || index > plain_growth.back().scan + index / kNotesWhileItDoubles)
    plain_growth.push_back({index, plain_map.statistics()});
}

void Slam::State::track_scan(const Frame& frame) {
  std::optional<Frame> completed;
  if (!frame.odometry_from_body && visual_odometry.can_track(frame)) {
    completed = frame;
    completed->odometry_from_body = visual_odometry.track(frame);
    completed->imu.clear();  // Those readings are in the odometry, and must not count twice.
  }
  waiting.push_back(
      front_end.prepare(completed ? *completed : frame, as_reported.size(), world_from_body));
  if (!watches_for_changes()) return track_all_but(look_ahead());
  const Pose track_from_old_world = live.world_from_track().inverse();
  drop_moving_hits(waiting.back(), frame.time);
  track_all_but(0);
  moving_objects.move(live.world_from_track() * track_from_old_world);
  live.note_changes(tracker);
}

void Slam::State::drop_moving_hits(PreparedFrame& prepared, double time) {
  if (as_reported.empty() || prepared.observation->is_sparse()) return;
  const Pose world_from_sensor =
      live.world_from_track() * tracker.dead_reckoned({&prepared, 1}).front().map_from_sensor();
  const auto scan = prepared.observation->scan.read();
  std::vector<Vector3> hits;
  hits.reserve(scan->hits.size());
  for (const Point& hit : scan->hits) hits.push_back(world_from_sensor * hit.cast<double>());
  const Octree& map = live.map(tracker);
  const Octree* earlier = live.changes().earlier_map(live.placements());
  const std::vector<bool> is_moving = moving_objects.update(
      hits, world_from_sensor.translation(), map, earlier != nullptr ? *earlier : map,
      std::clamp(time - as_reported.back().time, 1e-3, 10.0));
  if (std::ranges::count(is_moving, true) == 0) return;
  Scan still{{}, scan->no_returns, scan->beam_width};
  for (size_t i = 0; i < hits.size(); ++i) {
    if (!is_moving[i]) still.hits.push_back(scan->hits[i]);
  }
  Observation observation = *prepared.observation;
  observation.scan = StoredScan(std::move(still));
  prepared.observation = std::make_shared<const Observation>(std::move(observation));
}

void Slam::State::track_all_but(size_t lag) {
  while (waiting.size() > lag) {
    tracker.track(waiting.front(), std::span(waiting).subspan(1), front_end);
    live.add({waiting.front().observation, tracker.track_from_body()}, tracker);
    waiting.erase(waiting.begin());
  }
  const Pose newest = waiting.empty() ? tracker.track_from_body()
                                      : tracker.dead_reckoned(waiting).back().map_from_body;
  world_from_body = live.world_from_track() * newest;
}

void SlamArchive::start_new_log(Slam& slam) {
  Slam::State& state = *slam.state_;
  if (state.only_maps() || state.as_reported.empty()) return;
  if (state.scanless)
    throw InputError(
        "a run with no scans can be extended only by a log that follows on within 2 s");
  if (state.config.weighing == Weighing::casting)
    throw InputError("a sonar's map can be extended only by a log that follows on within 2 s");
  state.track_all_but(0);
  state.front_end.forget_motion();
  state.visual_odometry = {};
  state.tracker.start_anywhere();
}

Matrix6 Slam::State::covariance() const {
  if (scanless) return as_reported.empty() ? Matrix6::Zero() : scanless->best().covariance(0);
  return along_body_axes(tracker.drift_since(0) + tracker.local_covariance(),
                         tracker.map().world_from_open_track().inverse());
}

size_t Slam::State::largest_of(std::span<const size_t> islands) const {
  std::vector<size_t> sizes(islands.size() + 1, 0);
  for (size_t i = 0; i < islands.size(); ++i)
    sizes[islands[i]] += tracker.map().entries()[i].segment.keyframes.size();
  return std::ranges::max_element(sizes) - sizes.begin();
}

std::vector<Keyframe> Slam::State::in_largest_island(std::vector<Keyframe> keyframes) const {
  const std::vector<size_t> islands = tracker.map().islands();
  const size_t largest = largest_of(islands);
  std::erase_if(keyframes, [&](const Keyframe& keyframe) {
    return tracker.map().island_at(keyframe.observation->index, islands) != largest;
  });
  return keyframes;
}

std::vector<Keyframe> Slam::State::global_keyframes() const {
  constexpr size_t kSamplesCompared = 8;
  if (config.global_map == GlobalMap::graph) {
    const Placements placements = tracker.map().placements();
    std::vector<Keyframe> keyframes = keyframes_in_world(tracker, placements);
    live.changes().add_kept_beams(keyframes, placements);
    return in_largest_island(std::move(keyframes));
  }
  std::vector<Keyframe> sharpest;
  double least_bits = std::numeric_limits<double>::infinity();
  for (size_t sample = 0; sample < kSamplesCompared; ++sample) {
    std::vector<Keyframe> keyframes = in_largest_island(sampler.complete_sample(tracker, sample));
    const double bits = map_of(keyframes, config.resolution).statistics().entropy_bits;
    if (bits < least_bits) sharpest = std::move(keyframes);
    least_bits = std::min(least_bits, bits);
  }
  return sharpest;
}

}  // namespace cenote
