#include "cenote/planner/internal/space/wavefront.hpp"
#include "cenote/planner/internal/space/config.hpp"

namespace cenote {

Wavefront::Wavefront(SafeRegions& regions, const Vector3& start, const std::optional<Vector3>& goal)
    : regions_(regions), start_(start), goal_(goal) {
  const std::optional<Voxel> entry = regions.entry_from(start);
  if (!entry) return;
  entry_ = *entry;
  const size_t first = regions.holding(entry_).value();
  offer(first, (regions.position_of(first) - start).norm(), first);
}

double Wavefront::distance_to(size_t region) const {
  return region < labels_.size() ? labels_[region].distance : Label().distance;
}

void Wavefront::offer(size_t region, double distance, size_t previous) {
  if (labels_.size() <= region) labels_.resize(regions_.size());
  if (labels_[region].is_visited) return;
  labels_[region] = {distance, previous};
  queue_.emplace(
      distance +
          (goal_ ? kRegionSearch.detour * (regions_.position_of(region) - *goal_).norm() : 0),
      region);
}

void Wavefront::expand(size_t id) {
  const SafeRegion from = regions_[id];
  const double voxel = regions_.space().map().resolution();
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    const int sign = face % 2 == 0 ? 1 : -1;
    for (auto [other, end] = regions_.in_block(from.block + sign * Block::Unit(axis)); other < end;
         ++other) {
      const SafeRegion& to = regions_[other];
      const double step = (to.middle - from.middle).cast<double>().norm() * voxel;
      const double distance =
          distance_to(id) + step * (goal_ ? 1 + kRegionSearch.cramped_cost * (1 - to.room) : 1);
      if (distance >= distance_to(other)) continue;
      if (sign > 0 ? touches(from.voxels, to.voxels, axis) : touches(to.voxels, from.voxels, axis))
        offer(other, distance, id);
    }
  }
}

std::optional<size_t> Wavefront::next() {
  while (!queue_.empty()) {
    const size_t id = queue_.top().second;
    queue_.pop();
    if (std::exchange(labels_[id].is_visited, true)) continue;
    expand(id);
    return id;
  }
  return std::nullopt;
}

// Straight if possible, else voxel by voxel through the two regions.
void Wavefront::append_walk(Path& path, const Voxel& from, const SafeRegion& one, const Voxel& to,
                            const SafeRegion& other) const {
  const Octree& map = regions_.space().map();
  if (regions_.space().connects(map.centre_of(from), map.centre_of(to))) {
    path.push_back(map.centre_of(to));
    return;
  }
  const auto is_in = [](const SafeRegion& region, const Voxel& voxel) {
    return block_of(voxel) == region.block && holds(region.voxels, voxel);
  };
  std::unordered_map<Voxel, Voxel, VoxelHash> towards_goal{{to, to}};
  for (std::queue<Voxel> open({to}); !towards_goal.contains(from); open.pop()) {
    for (int face = 0; face < 6; ++face) {
      const Voxel voxel = open.front() + (face % 2 == 0 ? 1 : -1) * Voxel::Unit(face / 2);
      if (!is_in(one, voxel) && !is_in(other, voxel)) continue;
      if (towards_goal.try_emplace(voxel, open.front()).second) open.push(voxel);
    }
  }
  for (Voxel voxel = from; voxel != to;) {
    voxel = towards_goal.at(voxel);
    path.push_back(map.centre_of(voxel));
  }
}

Path Wavefront::path_to(size_t region, const Voxel& end) const {
  std::vector<size_t> chain{region};
  while (labels_[chain.back()].previous != chain.back())
    chain.push_back(labels_[chain.back()].previous);
  std::ranges::reverse(chain);

  Path path{start_, regions_.space().map().centre_of(entry_)};
  Voxel at = entry_;
  const SafeRegion* last = &regions_[chain.front()];
  for (const size_t id : chain) {
    const SafeRegion& next = regions_[id];
    append_walk(path, std::exchange(at, next.middle), *std::exchange(last, &next), next.middle,
                next);
  }
  append_walk(path, at, *last, end, *last);
  return path;
}

std::optional<Path> path_between(SafeRegions& regions, const Vector3& start, const Vector3& goal,
                                 size_t most_regions) {
  const std::optional<Voxel> end = regions.entry_from(goal);
  if (!end) return std::nullopt;
  const size_t wanted = regions.holding(*end).value();
  Wavefront wavefront(regions, start, goal);
  for (auto region = wavefront.next(); region && most_regions-- > 0; region = wavefront.next()) {
    if (*region == wanted) return wavefront.path_to(wanted, *end);
  }
  return std::nullopt;
}

}  // namespace cenote
