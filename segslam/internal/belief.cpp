#include "cenote/segslam/internal/belief.hpp"

#include <tbb/task_group.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/linear_algebra.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/segslam/internal/backend/chain_drift.hpp"
#include "cenote/segslam/internal/slam_state.hpp"

namespace cenote {
namespace {

Vector3 place_of(const Keyframe& keyframe, const Placements& placements) {
  return placed_by(placements, keyframe).map_from_body.translation();
}

std::vector<Keyframe> nearest_first(std::vector<Keyframe> keyframes, const Vector3& point) {
  std::ranges::stable_sort(keyframes, {}, [&](const Keyframe& each) {
    return (each.map_from_body.translation() - point).squaredNorm();
  });
  return keyframes;
}

}  // namespace

const Placements& Belief::placements() const { return state_.live.placements(); }

const SegmentedMap& Belief::segmented_map() const { return state_.tracker.map(); }
ReadingLog& Belief::reading_log() { return state_.tracker.reading_log(); }

ReadingResults Belief::reading_results() const {
  if (state_.scanless && !state_.as_reported.empty()) return state_.scanless->best().results();
  return segmented_map().results_of(state_.tracker.reading_log());
}

bool Belief::is_georeferenced() const {
  return segmented_map().is_georeferenced() || !reading_results().fixes.empty();
}

void Belief::match_to(std::shared_ptr<const AerialPrior> aerial) {
  state_.tracker.match_to(std::move(aerial));
}

ScanlessSlam* Belief::scanless() { return state_.scanless ? &*state_.scanless : nullptr; }
void Belief::expect_no_scans() { state_.given.weighing = Weighing::readings; }

std::vector<Sighting> Belief::latest_sightings() const {
  std::vector<Sighting> sightings = state_.latest_sightings;
  for (Sighting& each : sightings) each.position = state_.world_from_body * each.position;
  return sightings;
}

void Belief::recognise_by(Recognition recognition) {
  state_.tracker.closer().recognise_by(std::move(recognition));
}

void Belief::set_schedule(Schedule schedule) { state_.tracker.set_schedule(schedule); }
bool Belief::is_working() const { return state_.tracker.is_working(); }
bool Belief::is_solving() const { return state_.tracker.is_solving(); }

bool Belief::has_open_keyframes() const { return state_.tracker.has_open_keyframes(); }
void Belief::end_segment() { state_.tracker.cut(); }

const std::optional<Pose>& Belief::odometry() const { return state_.front_end.last_odometry(); }

const InertialOdometry& Belief::inertial() const { return state_.front_end.inertial(); }

void Belief::keep_surfaces() { state_.live.keep_surfaces(); }

std::vector<Vector3> Belief::latest_beam_ends() const {
  std::vector<Vector3> ends;
  for (const Keyframe& each : state_.live.latest()) {
    const Pose world_from_sensor = state_.live.world_from_track() * each.map_from_sensor();
    const auto scan = each.observation->scan.read();
    for (const Points* points : {&scan->hits, &scan->no_returns}) {
      for (const Point& end : *points) ends.push_back(world_from_sensor * end.cast<double>());
    }
  }
  return ends;
}

std::vector<Vector3> Belief::latest_hits() const {
  if (state_.live.latest().empty()) return {};
  const Keyframe& newest = state_.live.latest().back();
  const Pose world_from_sensor = state_.live.world_from_track() * newest.map_from_sensor();
  const auto scan = newest.observation->scan.read();
  std::vector<Vector3> hits;
  for (const Point& hit : scan->hits) hits.push_back(world_from_sensor * hit.cast<double>());
  return hits;
}

const MovingObjects& Belief::moving_objects() const { return state_.moving_objects; }
const ChangeLog& Belief::changes() const { return state_.live.changes(); }

std::vector<Keyframe> Belief::keyframes_from(size_t first_scan) const {
  if (!state_.has_segments()) return {};
  std::vector<Keyframe> keyframes = keyframes_in_world(state_.tracker, placements());
  std::erase_if(keyframes,
                [&](const Keyframe& each) { return each.observation->index < first_scan; });
  return keyframes;
}

std::vector<Keyframe> Belief::latest_scans() const {
  std::vector<Keyframe> scans;
  for (const Keyframe& each : state_.live.latest()) scans.push_back(placed_by(placements(), each));
  return scans;
}

AnchoredPoint Belief::anchored_where_seen(const Vector3& point) const {
  const std::vector<Keyframe> keyframes = nearest_first(keyframes_from(0), point);
  if (keyframes.empty()) return placements().anchored(point);
  const Octree& map = state_.live.map(state_.tracker);
  const auto seer = std::ranges::find_if(keyframes, [&](const Keyframe& each) {
    const Vector3 sensor = each.map_from_sensor().translation();
    const Vector3 short_of_it = point + 2 * map.resolution() * (sensor - point).normalized();
    return (point - sensor).norm() < state_.config.max_range &&
           map.is_clear(sensor, short_of_it, map.resolution(), Unknown::passes);
  });
  return placements().anchored(
      point, (seer != keyframes.end() ? *seer : keyframes.front()).observation->index);
}

Vector3 Belief::moved_since(const Placements& earlier, const Vector3& point) const {
  if (earlier.revision == placements().revision) return point;
  const std::vector<Keyframe> keyframes =
      nearest_first(keyframes_in_world(state_.tracker, earlier), point);
  return placements().position_of(earlier.anchored(point, keyframes.front().observation->index));
}

bool Belief::is_joined_to(size_t scan) const {
  if (!state_.has_segments()) return true;
  const SegmentedMap& map = segmented_map();
  const std::vector<size_t> islands = map.islands();
  return map.island_at(scan, islands) == map.island_at(placements().newest_scan, islands);
}

std::vector<Belief::Visit> Belief::visits() const {
  const auto& entries = state_.tracker.map().entries();
  std::vector<Visit> visits(entries.size());
  for (const ChainEntry& item : state_.tracker.chain()) {
    Visit& visit = visits[item.segment] = {item.segment, {}, item.shift_sigma};
    for (const Keyframe& keyframe : entries[item.segment].segment.keyframes)
      visit.places.push_back(place_of(keyframe, placements()));
    const auto middle = [](const Visit& each) { return each.places[each.places.size() / 2]; };
    const Visit robot{0, {state_.world_from_body.translation()}};
    const Visit& parent = item.parent ? visits[*item.parent] : robot;
    visit.chain_length = parent.chain_length + (middle(visit) - middle(parent)).norm();
  }
  return visits;
}

double Belief::drift_since(size_t segment) const {
  return std::sqrt(state_.tracker.drift_since(segment).topLeftCorner<3, 3>().trace());
}

Octree Belief::map_of_segment(size_t segment) const {
  const SlamConfig& config = state_.config;
  Octree map(config.resolution);
  for (const Keyframe& keyframe : state_.tracker.map().entries()[segment].segment.keyframes) {
    map.insert(
        *keyframe.observation->scan.read(),
        placements().world_from_track(keyframe.observation->index) * keyframe.map_from_sensor(),
        config.sample_range_voxels * config.resolution);
  }
  return map;
}

Belief::TracedMap Belief::traced() const {
  if (!state_.has_segments()) return {state_.plain_map, {}, state_.plain_growth};
  return traced_from(state_.global_keyframes(), state_.config.resolution);
}

Belief::TracedMap Belief::traced_from(std::vector<Keyframe> in_order, double resolution) {
  constexpr size_t kMoments = 16;
  TracedMap result{Octree(resolution), std::move(in_order), {}};
  const std::span keyframes(result.keyframes);
  const size_t moments = std::min(kMoments, keyframes.size());
  result.growth.reserve(moments);
  tbb::task_group counting;
  const auto note_growth = [&](size_t done) {
    if (done != (result.growth.size() + 1) * keyframes.size() / moments) return;
    MapGrowth& growth =
        result.growth.emplace_back(MapGrowth{keyframes[done - 1].observation->index, {}});
    counting.run([&growth, map = result.map] { growth.map = map.statistics(); });
  };
  insert_keyframes(result.map, keyframes, Pose::Identity(), note_growth);
  counting.wait();
  return result;
}

std::vector<size_t> Belief::segment_starts() const {
  std::vector<size_t> starts;
  for (const SegmentedMap::Entry& entry : state_.tracker.map().entries())
    starts.push_back(entry.segment.first_scan);
  return starts;
}

std::vector<Pose> Belief::pose_samples(size_t count) const {
  const Pose best = state_.scanless ? state_.world_from_body
                                    : state_.tracker.map().world_from_open_track() *
                                          state_.tracker.track_from_body();
  const Matrix6 spread = square_root_of(state_.covariance());
  std::vector<Pose> poses;
  // In opposite pairs, which leaves their mean at the best pose.
  for (size_t i = 0; i < count; ++i) {
    const Vector6 draw = standard_normal({state_.config.seed, Stream::consistency, 1, i / 2});
    poses.push_back(perturbed(best, spread * (i % 2 == 0 ? draw : Vector6(-draw))));
  }
  return poses;
}

std::vector<Vector3> Belief::rival_positions() const { return state_.tracker.rival_positions(); }

std::vector<MapSample> Belief::samples_around(std::span<const Vector3> places, size_t count) const {
  if (!state_.has_segments()) return {};
  return state_.sampler.draw_around(state_.tracker, placements(), count, places);
}

std::vector<Warp> Belief::warps(size_t count, const Box& window) const {
  return warps_by(placements(), count, window);
}

std::vector<Warp> Belief::global_warps(size_t count) const {
  return warps_by(state_.tracker.map().placements(), count,
                  grown(Box(Vector3::Zero()), 2 * kMaxCoordinate));
}

std::vector<Warp> Belief::warps_by(const Placements& placements, size_t count,
                                   const Box& window) const {
  const Tracker& tracker = state_.tracker;
  const SegmentedMap& map = tracker.map();
  const auto is_inside = [&](const Keyframe& keyframe) {
    return window.contains(place_of(keyframe, placements));
  };
  const std::vector<ChainEntry> chain = pruned(tracker.chain(), [&](size_t segment) {
    return std::ranges::any_of(map.entries()[segment].segment.keyframes, is_inside);
  });
  const Pose& world_from_now = placements.stretches.back().world_from_track;
  const Segment open = tracker.open_segment();

  std::vector<Warp> warps;
  for (size_t sample = 0; sample < count; ++sample) {
    size_t next = 0;
    const auto add = [&](const Segment& segment, const std::vector<Pose>& moves) {
      for (size_t i = 0; i < segment.keyframes.size(); ++i) {
        if (!is_inside(segment.keyframes[i])) continue;
        if (sample == 0) warps.push_back({place_of(segment.keyframes[i], placements), {}});
        warps[next++].best_from_sample.push_back(world_from_now * moves[i].inverse() *
                                                 world_from_now.inverse());
      }
    };
    const SampledDrift drift = drift_in_sample(map, open, chain, state_.config.seed, sample);
    add(open, drift.open);
    for (size_t link = 0; link < chain.size(); ++link)
      add(map.entries()[chain[link].segment].segment, drift.closed[link]);
  }
  return warps;
}

}  // namespace cenote
