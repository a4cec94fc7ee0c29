#include "cenote/planner/internal/wavefront.hpp"

namespace cenote {

Wavefront::Wavefront(const FreeSpace& space, const Vector3& start)
    : space_(space), safe_(space), start_(start) {
  enter();
}

Wavefront::Range Wavefront::parts_in(const Block& block) {
  const auto [entry, is_new] = blocks_.try_emplace(block);
  if (is_new) {
    const size_t first = parts_.size();
    for (const BrickMask& voxels : connected_parts(safe_.in_block(block))) {
      parts_.push_back({block, voxels, block * kBrickSide + middle_of(voxels)});
    }
    entry->second = {first, parts_.size()};
  }
  return entry->second;
}

// Starts the search at the nearest safe voxel that the vehicle can fly straight to.
void Wavefront::enter() {
  const Octree& map = space_.map();
  const Vector3 reach = Vector3::Constant(2 * space_.clearance());
  std::vector<std::tuple<double, size_t, Voxel>> candidates;
  for_each_in({map.voxel_at(start_ - reach), map.voxel_at(start_ + reach)},
              [&](const Voxel& voxel) {
                for (auto [id, end] = parts_in(block_of(voxel)); id < end; ++id) {
                  if (!holds(parts_[id].voxels, voxel)) continue;
                  candidates.emplace_back((map.centre_of(voxel) - start_).norm(), id, voxel);
                }
              });
  std::ranges::stable_sort(candidates, {}, [](const auto& each) { return std::get<0>(each); });
  for (const auto& [distance, id, voxel] : candidates) {
    if (!space_.connects(start_, map.centre_of(voxel))) continue;
    entry_ = voxel;
    parts_[id].distance = (map.centre_of(parts_[id].middle) - start_).norm();
    parts_[id].previous = id;
    queue_.emplace(parts_[id].distance, id);
    return;
  }
}

void Wavefront::expand(size_t id) {
  const Part from = parts_[id];
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    const int sign = face % 2 == 0 ? 1 : -1;
    for (auto [other, end] = parts_in(from.block + sign * Block::Unit(axis)); other < end;
         ++other) {
      Part& to = parts_[other];
      const double step = (to.middle - from.middle).cast<double>().norm();
      const double distance = from.distance + step * space_.map().resolution();
      if (distance >= to.distance) continue;
      if (sign > 0 ? !touches(from.voxels, to.voxels, axis)
                   : !touches(to.voxels, from.voxels, axis)) {
        continue;
      }
      to.distance = distance;
      to.previous = id;
      queue_.emplace(distance, other);
    }
  }
}

std::optional<Wavefront::Place> Wavefront::next() {
  while (!queue_.empty()) {
    const auto [distance, id] = queue_.top();
    queue_.pop();
    if (distance > parts_[id].distance) continue;
    expand(id);
    return Place{id, space_.map().centre_of(parts_[id].middle), distance};
  }
  return std::nullopt;
}

bool Wavefront::has_reached(const Vector3& point) const {
  const Voxel voxel = space_.map().voxel_at(point);
  const auto found = blocks_.find(block_of(voxel));
  if (found == blocks_.end()) return false;
  for (auto [id, end] = found->second; id < end; ++id) {
    if (holds(parts_[id].voxels, voxel)) return std::isfinite(parts_[id].distance);
  }
  return false;
}

// Goes from a voxel of `one` to the middle of `other`: straight if possible, else voxel by voxel.
void Wavefront::append_walk(Path& path, const Voxel& from, const Part& one,
                            const Part& other) const {
  const Octree& map = space_.map();
  if (space_.connects(map.centre_of(from), map.centre_of(other.middle))) {
    path.push_back(map.centre_of(other.middle));
    return;
  }
  const auto is_in = [](const Part& part, const Voxel& voxel) {
    return block_of(voxel) == part.block && holds(part.voxels, voxel);
  };
  std::unordered_map<Voxel, Voxel, VoxelHash> towards_goal{{other.middle, other.middle}};
  for (std::queue<Voxel> open({other.middle}); !towards_goal.contains(from); open.pop()) {
    for (int face = 0; face < 6; ++face) {
      const Voxel voxel = open.front() + (face % 2 == 0 ? 1 : -1) * Voxel::Unit(face / 2);
      if (!is_in(one, voxel) && !is_in(other, voxel)) continue;
      if (towards_goal.try_emplace(voxel, open.front()).second) open.push(voxel);
    }
  }
  for (Voxel voxel = from; voxel != other.middle;) {
    voxel = towards_goal.at(voxel);
    path.push_back(map.centre_of(voxel));
  }
}

Path Wavefront::path_to(size_t id) const {
  std::vector<size_t> chain{id};
  while (parts_[chain.back()].previous != chain.back()) {
    chain.push_back(parts_[chain.back()].previous);
  }
  Path path{start_, space_.map().centre_of(entry_)};
  append_walk(path, entry_, parts_[chain.back()], parts_[chain.back()]);
  for (size_t i = chain.size() - 1; i > 0; --i) {
    append_walk(path, parts_[chain[i]].middle, parts_[chain[i]], parts_[chain[i - 1]]);
  }
  return path;
}

}  // namespace cenote
