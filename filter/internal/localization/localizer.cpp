#include "cenote/filter/internal/localization/localizer.hpp"

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/filter/internal/localization/scan_localizer.hpp"
#include "cenote/filter/internal/localization/sonar_localizer.hpp"
#include "cenote/octree/internal/voxel_surfaces.hpp"

namespace cenote {

const LocalizedPose& Localizer::update(const Frame& frame) {
  Finding found = locate(frame);
  doubt_ = std::move(found.doubt);
  if (!doubt_.empty()) {
    losses_ += is_converged() ? 1 : 0;
    for (LocalizedPose& each : std::span(path_).last(std::min(found.scans_doubted, path_.size())))
      each.status = LocalizationStatus::lost;
    unplaced_.push_back(found.track_from_body);
    return path_.emplace_back(
        LocalizedPose{frame.time, found.map_from_body, LocalizationStatus::lost});
  }
  const Pose map_from_track = found.map_from_body * found.track_from_body.inverse();
  for (auto each = path_.rbegin(); !unplaced_.empty(); ++each, unplaced_.pop_back())
    *each = {each->time, map_from_track * unplaced_.back(), LocalizationStatus::hindsight};
  return path_.emplace_back(
      LocalizedPose{frame.time, found.map_from_body, LocalizationStatus::converged});
}

std::unique_ptr<Localizer> make_localizer(const Octree& map, const LocalizerConfig& config) {
  if (map.statistics().occupied_voxels == 0)
    throw InputError("the map has no surfaces to localise by");
  return config.casts ? make_sonar_localizer(with_surfaces(map), config)
                      : make_scan_localizer(with_surfaces(map), config);
}

Pose guessed_pose(const StartGuess& guess, const Pose& track_from_body) {
  return level_pose(guess.position, guess.yaw.value_or(0) - yaw_of(track_from_body)) *
         Pose(track_from_body.linear());
}

}  // namespace cenote
