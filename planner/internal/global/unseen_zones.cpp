#include "cenote/planner/internal/global/unseen_zones.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/octree/internal/storage.hpp"
#include "cenote/planner/internal/global/config.hpp"
#include "cenote/planner/internal/space/safe_voxels.hpp"

namespace cenote {
namespace {

Block beside(const Block& block, int face) {
  return block + (face % 2 == 0 ? 1 : -1) * Block::Unit(face / 2);
}

// Floods whole blocks of the map.
class ZoneFinder {
 public:
  ZoneFinder(const Octree& map, const std::optional<Box>& bounds, double side)
      : map_(map),
        tree_(OctreeStorage::of(map).evidence),
        block_side_(kBrickSide * map.resolution()),
        block_volume_(std::pow(block_side_, 3)),
        bounds_(bounds ? std::optional(grown(*bounds, -map.resolution())) : std::nullopt),
        side_(side) {
    if (!bounds || bounds->volume() > kZones.most_blocks * block_volume_) return;
    most_blocks_ = std::numeric_limits<size_t>::max();
    constexpr double kGrowth = 1.1;
    while ((bounds->sizes() / side_).array().ceil().prod() > kZones.most_cells) side_ *= kGrowth;
  }

  void add_behind(const View& view) {
    const Vector3 direction = (view.focus - view.position).normalized();
    UnseenZones::Behind& behind = found_.behind.emplace_back();
    for (const double depth : {0.5, 1.0, 1.5, 2.0}) {
      const Block entry = block_of(map_.voxel_at(view.focus + depth * block_side_ * direction));
      if (!is_unseen(entry)) continue;
      if (!marks_.contains(entry)) flood_from(entry);
      const Mark& mark = marks_.at(entry);
      behind = spaces_[mark.space];
      behind.zone = mark.zone;
      return;
    }
  }

  UnseenZones found() && { return std::move(found_); }

 private:
  struct Mark {
    size_t space = 0;
    std::optional<size_t> zone = std::nullopt;
  };

  Vector3 centre_of(const Block& block) const { return centre_of_block(block) * map_.resolution(); }

  bool is_unseen(const Block& block) {
    if (bounds_ && !bounds_->contains(centre_of(block))) return false;
    const Handle leaf = tree_.find(block);
    return leaf == kNothing || (!is_uniform(leaf) && is_empty(signs_of(leaf).occupied) &&
                                2 * count_of(signs_of(leaf).known) < kBrickVoxels);
  }

  void flood_from(const Block& entry) {
    const size_t space = spaces_.size();
    std::vector<Block> blocks{entry};
    marks_[entry] = {space};
    bool is_open_ended = false;
    for (size_t next = 0; next < blocks.size() && !is_open_ended; ++next) {
      for (int face = 0; face < 6; ++face) {
        const Block block = beside(blocks[next], face);
        if (!is_unseen(block)) continue;
        const auto [mark, is_new] = marks_.emplace(block, Mark{space});
        if (is_new) blocks.push_back(block);
        // Only a flood that was cut short leaves any blocks beside its own.
        is_open_ended =
            is_open_ended || mark->second.space != space || blocks.size() > most_blocks_;
      }
    }
    const size_t count = is_open_ended ? most_blocks_ : blocks.size();
    spaces_.push_back({std::nullopt, static_cast<double>(count) * block_volume_, is_open_ended});
    if (is_open_ended) return;
    for (const Block& block : blocks) {
      if (!marks_.at(block).zone) add_zone_at(block);
    }
  }

  void add_zone_at(const Block& seed) {
    const auto cell_of = [&](const Block& block) -> Voxel {
      const Vector3 corner = bounds_ ? bounds_->min() : Vector3::Zero();
      return ((centre_of(block) - corner) / side_).array().floor().cast<int>();
    };
    const size_t index = found_.zones.size();
    UnseenZones::Zone& zone = found_.zones.emplace_back();
    std::vector<Block> blocks{seed};
    marks_.at(seed).zone = index;
    for (size_t next = 0; next < blocks.size(); ++next) {
      zone.centre += centre_of(blocks[next]);
      for (int face = 0; face < 6; ++face) {
        const auto mark = marks_.find(beside(blocks[next], face));
        if (mark == marks_.end()) continue;
        std::optional<size_t>& other = mark->second.zone;
        if (!other && cell_of(mark->first) == cell_of(seed)) {
          other = index;
          blocks.push_back(mark->first);
        } else if (other && *other != index && std::ranges::count(zone.neighbours, *other) == 0) {
          zone.neighbours.push_back(*other);
          found_.zones[*other].neighbours.push_back(index);
        }
      }
    }
    zone.centre /= static_cast<double>(blocks.size());
    zone.volume = static_cast<double>(blocks.size()) * block_volume_;
  }

  const Octree& map_;
  EvidenceTree::Finder tree_;
  double block_side_;
  double block_volume_;
  std::optional<Box> bounds_;
  double side_;
  size_t most_blocks_ = kZones.blocks_in_a_room;
  std::unordered_map<Block, Mark, VoxelHash> marks_;
  std::vector<UnseenZones::Behind> spaces_;
  UnseenZones found_;
};

}  // namespace

UnseenZones unseen_zones(const Octree& map, std::span<const Cluster> clusters,
                         const std::optional<Box>& bounds, double side) {
  ZoneFinder finder(map, bounds, side);
  for (const Cluster& cluster : clusters) finder.add_behind(cluster.view);
  return std::move(finder).found();
}

}  // namespace cenote
