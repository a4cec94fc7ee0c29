#include "cenote/segslam/internal/slam_state.hpp"

#include "cenote/core/error.hpp"
#include "cenote/segslam/internal/resumption.hpp"

namespace cenote {

Slam::State::State(const SlamConfig& given_config, std::span<const Frame> first)
    : given(given_config),
      config(with_defaults_from(given, first)),
      world_from_body(first.empty() ? Pose::Identity()
                                    : first[0].odometry_from_body.value_or(Pose::Identity())),
      tracker(config, world_from_body),
      live(config.resolution),
      sampler(config),
      plain_map(config.resolution) {}

void Slam::State::map_only(const Frame& frame, const Scan& scan) {
  if (!frame.odometry_from_body)
    throw InputError("mapping from known poses needs a pose for every scan");
  world_from_body = *frame.odometry_from_body;
  plain_map.insert(frame.scan, world_from_body * frame.body_from_sensor, config.max_range);
  plain_map.insert_surface(scan.hits, world_from_body * frame.body_from_sensor);
}

void Slam::State::track_all_but(size_t lag) {
  while (waiting.size() > lag) {
    tracker.track(waiting.front(), std::span(waiting).subspan(1));
    live.add({waiting.front().observation, tracker.track_from_body()}, tracker);
    waiting.erase(waiting.begin());
  }
  const Pose newest =
      waiting.empty() ? tracker.track_from_body() : tracker.reckoned(waiting).back().map_from_body;
  world_from_body = live.world_from_track() * newest;
}

void Resumption::start_new_log(Slam& slam) {
  Slam::State& state = *slam.state_;
  if (state.only_maps() || state.as_reported.empty()) return;
  state.track_all_but(0);
  state.last_odometry.reset();
  state.tracker.start_anywhere();
}

std::vector<Keyframe> Slam::State::in_largest_island(std::vector<Keyframe> keyframes) const {
  const auto& entries = tracker.map().entries();
  const std::vector<size_t> islands = tracker.map().islands();
  if (entries.empty()) return keyframes;
  const auto island_of = [&](const Keyframe& keyframe) {
    const auto first_scan = [](const SegmentedMap::Entry& entry) {
      return entry.segment.first_scan;
    };
    return islands[std::ranges::upper_bound(entries, keyframe.observation->index, {}, first_scan) -
                   entries.begin() - 1];
  };
  std::vector<size_t> sizes(entries.size(), 0);
  for (const Keyframe& keyframe : keyframes) ++sizes[island_of(keyframe)];
  const size_t largest = std::ranges::max_element(sizes) - sizes.begin();
  std::erase_if(keyframes,
                [&](const Keyframe& keyframe) { return island_of(keyframe) != largest; });
  return keyframes;
}

}  // namespace cenote
