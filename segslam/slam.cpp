#include "cenote/segslam/slam.hpp"

#include <utility>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/segslam/internal/segmentation.hpp"
#include "cenote/segslam/internal/segmented_map.hpp"
#include "cenote/segslam/internal/slam_fields.hpp"

namespace cenote {
namespace {

// The parts of SLAM that exist once the first frame has settled the config.
struct Tracker {
  Tracker(const SlamConfig& settled, const Pose& start)
      : config(settled),
        filter(config.filter, config.seed),
        closed(config.seed, config.sample_range_voxels * config.resolution),
        drift(config),
        open_start(start),
        world_from_body(start) {
    filter.restart(Octree(config.resolution), start);
  }

  Segment open_segment() const { return segment_of(filter, open_start, first_open_scan); }

  // The next segment starts with the surfaces of the one before, so that tracking has no gap.
  void cut() {
    Segment segment = open_segment();
    Submap seed{Octree(config.resolution)};
    for (const Keyframe& keyframe : segment.keyframes) seed.add(keyframe);
    open_start = segment.path.back();
    first_open_scan += segment.path.size();
    filter.restart(seed.surfaces(), open_start);
    closed.add(std::move(segment));
    drift.reset();
  }

  template <typename Visit>
  void for_each_segment(Visit&& visit) const {
    for (const Segment& segment : closed.segments()) visit(segment);
    visit(open_segment());
  }

  SlamConfig config;
  ParticleFilter filter;
  SegmentedMap closed;
  DriftMeter drift;
  Pose open_start;
  size_t first_open_scan = 0;
  Pose world_from_body;
};

}  // namespace

class Slam::State {
 public:
  SlamConfig config;
  std::optional<Tracker> tracker;
  std::vector<double> times;
  std::optional<Pose> last_odometry;
  Pose last_step = Pose::Identity();
  std::optional<Octree> live_map;
  std::vector<Keyframe> not_in_live_map;
  bool latest_is_keyframe = true;

  double resolution() const { return with_defaults_from(config, {}).resolution; }
};

Slam::Slam(const SlamConfig& config) : state_(std::make_unique<State>()) {
  state_->config = validated(config);
}
Slam::Slam(Slam&& other) noexcept = default;
Slam& Slam::operator=(Slam&& other) noexcept = default;
Slam::~Slam() = default;

Pose Slam::update(const Frame& frame) {
  State& state = *state_;
  if (!frame.odometry_from_body.value_or(Pose::Identity()).matrix().allFinite()) {
    throw InputError("the odometry of scan " + std::to_string(state.times.size()) +
                     " is not finite");
  }
  if (!state.tracker) {
    state.config = with_defaults_from(state.config, {&frame, 1});
    state.tracker.emplace(state.config, frame.odometry_from_body.value_or(Pose::Identity()));
    state.live_map.emplace(state.config.resolution);
  }
  Tracker& tracker = *state.tracker;
  if (tracker.drift.wants_cut()) tracker.cut();

  const MotionModel model{state.config.filter, *state.config.motion, state.config.resolution};
  const Step step = frame.odometry_from_body && state.last_odometry
                        ? model.measured(state.last_odometry->inverse() * *frame.odometry_from_body)
                        : model.repeated(state.last_step);
  const auto observation = std::make_shared<const Observation>(
      Observation{state.times.size(), frame.body_from_sensor,
                  condensed(frame.scan, state.config.resolution, state.config.max_range)});
  const Estimate estimate = tracker.filter.update(step, observation);
  tracker.drift.add(step.motion);

  state.last_step = tracker.world_from_body.inverse() * estimate.map_from_body;
  state.last_odometry = frame.odometry_from_body;
  state.times.push_back(frame.time);
  if (!state.latest_is_keyframe && !state.not_in_live_map.empty()) state.not_in_live_map.pop_back();
  state.not_in_live_map.push_back({observation, estimate.map_from_body});
  state.latest_is_keyframe = estimate.is_keyframe;
  return tracker.world_from_body = estimate.map_from_body;
}

const SlamConfig& Slam::config() const { return state_->config; }

Pose Slam::world_from_body() const {
  return state_->tracker ? state_->tracker->world_from_body : Pose::Identity();
}

size_t Slam::segment_count() const {
  return state_->tracker ? state_->tracker->closed.segments().size() + 1 : 0;
}

const Octree& Slam::live_map() {
  if (!state_->live_map) state_->live_map.emplace(state_->resolution());
  for (const Keyframe& scan : std::exchange(state_->not_in_live_map, {})) {
    state_->live_map->insert(scan.observation->scan, scan.map_from_sensor());
  }
  return *state_->live_map;
}

std::vector<MapSample> Slam::map_samples(size_t count, size_t depth) {
  if (!state_->tracker) throw std::logic_error("map samples need at least one frame");
  Tracker& tracker = *state_->tracker;
  return tracker.closed.draw_samples(tracker.filter, tracker.open_start, tracker.world_from_body,
                                     count, depth);
}

Trajectory Slam::trajectory() const {
  Trajectory result;
  if (!state_->tracker) return result;
  state_->tracker->for_each_segment([&](const Segment& segment) {
    for (const Pose& pose : segment.path) result.push_back({state_->times[result.size()], pose});
  });
  return result;
}

Octree Slam::global_map() const {
  Octree map(state_->resolution());
  if (!state_->tracker) return map;
  state_->tracker->for_each_segment([&](const Segment& segment) {
    for (const Keyframe& keyframe : segment.keyframes) {
      map.insert(keyframe.observation->scan, keyframe.map_from_sensor());
      map.insert_surface(keyframe.observation->scan.hits, keyframe.map_from_sensor());
    }
  });
  return map;
}

}  // namespace cenote
