#include "cenote/segslam/internal/changes/change_log.hpp"

#include <utility>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/internal/changes.hpp"
#include "cenote/segslam/internal/changes/config.hpp"

namespace cenote {
namespace {

Box box_of(const ChangeLog::Region& region, const Placements& placements) {
  const Vector3 middle = placements.position_of(region.middle);
  return {middle - region.sizes / 2, middle + region.sizes / 2};
}

bool crosses(const Vector3& from, const Vector3& to, const Box& box) {
  const Eigen::Array3d low = (box.min() - from).array() / (to - from).array();
  const Eigen::Array3d high = (box.max() - from).array() / (to - from).array();
  return std::max(low.min(high).maxCoeff(), 0.0) <= std::min(low.max(high).minCoeff(), 1.0);
}

Scan beams_through(std::span<const Box> boxes, Scan scan, const Pose& map_from_sensor) {
  const auto misses = [&](const Point& end) {
    return std::ranges::none_of(boxes,
                                [&, to = map_from_sensor * end.cast<double>()](const Box& box) {
                                  return crosses(map_from_sensor.translation(), to, box);
                                });
  };
  for (Points* ends : {&scan.hits, &scan.no_returns}) {
    std::erase_if(*ends, misses);
    ends->shrink_to_fit();
  }
  return scan;
}

size_t scan_of(const Keyframe& keyframe) { return keyframe.observation->index; }

}  // namespace

void ChangeLog::update(const Octree& map, const std::deque<Keyframe>& latest,
                       const Placements& placements) {
  const size_t scan = placements.newest_scan;
  if (std::exchange(revision_, placements.revision) != placements.revision) {
    earlier_ = next_earlier_ = map;
  } else if (scan % kChangeLog.scans_for_a_copy == 0) {
    earlier_ = std::exchange(next_earlier_, map);
  }
  if (scan % kChangeLog.scans_for_a_search != 0) return;
  for (const MapChange& change : changes_between(earlier_, map))
    note(grown(change.box, kChangeLog.margin_voxels * map.resolution()), placements);
  const std::vector<Box> recent = boxes(placements, scan - std::min(scan, kChangeLog.scans_after));
  if (recent.empty()) return;
  for (const Keyframe& each : latest) {
    if (!kept_beams_.empty() && scan_of(each) <= scan_of(kept_beams_.back())) continue;
    Observation part = *each.observation;
    part.scan =
        StoredScan(beams_through(recent, *part.scan.read(),
                                 placements.world_from_track(part.index) * each.map_from_sensor()));
    kept_beams_.push_back(
        {std::make_shared<const Observation>(std::move(part)), each.map_from_body});
  }
}

void ChangeLog::note(Box box, const Placements& placements) {
  std::erase_if(regions_, [&](const Region& region) {
    const Box old = box_of(region, placements);
    const bool is_same = old.contains(box.center()) || box.contains(old.center());
    if (is_same) box.extend(old);
    return is_same;
  });
  regions_.push_back({placements.anchored(box.center()), box.sizes(), placements.newest_scan});
}

const Octree* ChangeLog::earlier_map(const Placements& placements) const {
  return revision_ == placements.revision ? &earlier_ : nullptr;
}

std::vector<Box> ChangeLog::boxes(const Placements& placements, size_t first_scan) const {
  std::vector<Box> found;
  for (const Region& region : regions_) {
    if (region.last_scan >= first_scan) found.push_back(box_of(region, placements));
  }
  return found;
}

void ChangeLog::add_kept_beams(std::vector<Keyframe>& keyframes,
                               const Placements& placements) const {
  if (kept_beams_.empty()) return;
  for (const Keyframe& each : kept_beams_)
    keyframes.push_back(
        {each.observation, placements.world_from_track(scan_of(each)) * each.map_from_body});
  std::ranges::stable_sort(keyframes, {}, scan_of);
}

void ChangeLog::archive(Archive& archive) {
  archive(earlier_, next_earlier_, revision_, kept_beams_);
  archive.each(regions_, [&](Region& each) { archive(each.middle, each.sizes, each.last_scan); });
}

}  // namespace cenote
