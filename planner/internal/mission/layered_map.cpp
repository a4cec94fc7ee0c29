#include "cenote/planner/internal/mission/layered_map.hpp"

#include "cenote/octree/internal/storage.hpp"
#include "cenote/planner/internal/mission/config.hpp"

namespace cenote {
namespace {

// Every voxel that the box touches.
void fill_box(Octree& map, const Box& box, Evidence evidence) {
  const Eigen::AlignedBox3i voxels(map.voxel_at(box.min()), map.voxel_at(box.max()));
  EvidenceTree& tree = OctreeStorage::of(map).evidence;
  for_each_in({block_of(voxels.min()), block_of(voxels.max())}, [&](const Block& block) {
    const Voxel first = block * kBrickSide;
    const Eigen::AlignedBox3i whole(first, first + Voxel::Constant(kBrickSide - 1));
    if (voxels.contains(whole)) return map.fill(first, kBrickSide, evidence);
    BrickValues values = values_of(tree.find(block));
    for_each_in(voxels.intersection(whole),
                [&](const Voxel& voxel) { values[index_in_brick(voxel)] = evidence; });
    set_values(tree.slot(block), values);
  });
}

bool is_in_sight(const Box& box, const Snapshot& snapshot, const SensorView& view) {
  const double voxel = snapshot.map.resolution();
  const Vector3 sensor = snapshot.world_from_body * view.origin;
  const Vector3 offset = box.center() - sensor;
  const double bearing =
      std::atan2(offset.y(), offset.x()) - yaw_of(snapshot.world_from_body) - view.yaw;
  const double length = std::max(offset.norm() - kPatches.depth_voxels * voxel, 0.0);
  return offset.norm() < kPatches.sight_voxels * voxel &&
         std::abs(wrapped(bearing)) <= view.width / 2 &&
         snapshot.map.is_clear(sensor, sensor + length * offset.normalized(), voxel,
                               Unknown::passes);
}

}  // namespace

LayeredMap::LayeredMap(double resolution, const ExplorerConfig& config, const Vector3& start)
    : body_radius_(outer_radius(config.vehicle)),
      start_(resolution),
      top_(resolution),
      map_(resolution) {
  Box body = grown(Box(start), body_radius_ + config.safety_margin);
  if (config.vehicle.is_wheeled()) body.min().z() = start.z() - config.vehicle.height / 2;
  fill_box(start_, body, -1);
}

// Only the part near the robot is drawn, so an area may be of any size.
void LayeredMap::set_areas(std::span<const Box> areas, const Vector3& robot, double clearance) {
  const double voxel = top_.resolution();
  const double step = kOrders.drawn_voxels * voxel / 4;
  const Vector3 middle = (robot / step).array().round() * step;
  const Box window = grown(Box(middle), 4 * step);
  std::vector<Box> holding;
  area_to_leave_.reset();
  for (const Box& area : areas) {
    const Box part = area.intersection(window);
    const auto is_part = [&](const Box& drawn) { return drawn.intersects(part); };
    const double gap = area.exteriorDistance(robot);
    if (gap == 0 || (gap < clearance && std::ranges::none_of(areas_, is_part))) {
      area_to_leave_ = area;
    } else if (!part.isEmpty()) {
      holding.push_back(part);
    }
  }
  const auto is_same = [&](const Box& one, const Box& other) {
    return (one.min() - other.min()).norm() + (one.max() - other.max()).norm() < voxel / 2;
  };
  for (const auto& [these, those] : {std::pair(&holding, &areas_), {&areas_, &holding}}) {
    for (const Box& each : *these) {
      if (std::ranges::any_of(*those, std::bind_front(is_same, each))) continue;
      edits_.push_back(each);
      must_redraw_ = true;
    }
  }
  if (must_redraw_) areas_ = std::move(holding);
}

void LayeredMap::add(const MapPatch& patch, const Placements& placements) {
  std::erase_if(patches_,
                [&](const Patch& old) { return patch.box.contains(old.contents.box.center()); });
  if (patches_.size() == kPatches.most) patches_.erase(patches_.begin());
  patches_.push_back({patch, placements.anchored(patch.box.center())});
  edits_.push_back(patch.box);
  must_redraw_ = true;
}

void LayeredMap::check_patches(const Snapshot& snapshot, const SensorView& view, double period) {
  if (patches_.empty()) return;
  const std::vector<Vector3> hits = snapshot.belief.latest_hits();
  for (Patch& patch : patches_) {
    auto& [box, map] = patch.contents;
    if (is_in_sight(box, snapshot, view)) patch.seen_seconds += period;
    for (const Vector3& hit : hits) {
      if (!box.contains(hit) || map.evidence(map.voxel_at(hit)) >= 0) continue;
      // An unknown voxel lets the robot's own map show through.
      map.fill(map.voxel_at(hit), 1, 0);
      must_redraw_ = true;
    }
  }
  std::erase_if(patches_, [&](const Patch& patch) {
    const bool shows_robot = !patch.contents.map.is_clear(snapshot.world_from_body.translation(),
                                                          body_radius_, Unknown::passes);
    const bool is_done = shows_robot || patch.seen_seconds > kPatches.seen_after;
    must_redraw_ = must_redraw_ || is_done;
    return is_done;
  });
}

void LayeredMap::carry(const Placements& placements) {
  for (Patch& patch : patches_) {
    const Vector3 before = patch.middle.position;
    placements.carry(patch.middle);
    const Vector3 shift = patch.middle.position - before;
    Octree moved(top_.resolution());
    moved.merge(patch.contents.map, Pose(Eigen::Translation3d(shift)));
    patch.contents = {patch.contents.box.translate(shift), std::move(moved)};
    must_redraw_ = true;
  }
}

void LayeredMap::redraw_top() {
  top_ = Octree(top_.resolution());
  for (const Patch& patch : patches_) top_.merge(patch.contents.map, Pose::Identity());
  for (const Box& area : areas_) fill_box(top_, area, kSurelyOccupied);
}

Box LayeredMap::update(const Octree& own, const Octree* teammates) {
  Box news;
  map_ = own;
  if (teammates != nullptr) {
    if (!under_start_) under_start_.emplace(own.resolution());
    if (!over_teammates_) over_teammates_.emplace(own.resolution());
    under_start_->update(start_, *teammates);
    news = over_teammates_->update(own, under_start_->map());
    map_ = over_teammates_->map();
  }
  if (std::exchange(must_redraw_, false)) redraw_top();
  if (areas_.empty() && patches_.empty()) {
    under_top_.reset();
    return news;
  }
  if (!under_top_) under_top_.emplace(own.resolution());
  under_top_->update(top_, map_);
  map_ = under_top_->map();
  return news;
}

std::vector<Box> LayeredMap::patch_boxes() const {
  std::vector<Box> boxes;
  for (const Patch& patch : patches_) boxes.push_back(patch.contents.box);
  return boxes;
}

}  // namespace cenote
