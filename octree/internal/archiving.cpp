#include "cenote/octree/internal/archiving.hpp"

#include <unordered_map>

#include "cenote/core/internal/archive.hpp"
#include "cenote/octree/internal/storage.hpp"

namespace cenote {
namespace {

void transfer_leaf(Archive& archive, Handle& leaf, BrickLeaves /*kind*/) {
  BrickValues values = values_of(leaf);
  archive.bytes(values.data(), values.size());
  if (archive.is_loading()) set_values(leaf, values);
}

void transfer_leaf(Archive& archive, Handle& leaf, PatchLeaves /*kind*/) {
  std::array<Moments, 64> moments;
  uint64_t cells = 0;
  if (!archive.is_loading()) {
    cells = patch_of(leaf).cells;
    std::copy_n(patch_of(leaf).moments, std::popcount(cells), moments.begin());
  }
  archive(cells);
  archive.bytes(moments.data(), std::popcount(cells) * sizeof(Moments));
  if (archive.is_loading()) leaf = new_patch({cells, moments.data()});
}

}  // namespace

/// A node is stored as one word: a uniform handle, the number of a node of its level that was
/// stored before, or `kNewNode` followed by its contents.
template <typename Leaves>
class TreeArchiver {
 public:
  TreeArchiver() = default;
  TreeArchiver(const TreeArchiver&) = delete;
  TreeArchiver& operator=(const TreeArchiver&) = delete;
  ~TreeArchiver() {
    for (int level = 0; level <= kTopLevel; ++level) {
      for (const Handle node : loaded_[level]) Tree<Leaves>::release(node, level);
    }
  }

  void transfer_tree(Archive& archive, Tree<Leaves>& tree) {
    constexpr int kFarthest = 1 << 29;  // blocks
    auto& [root, level, corner, bounds] = tree.shape_;
    archive(level, corner, bounds.min(), bounds.max());
    archive.require(level >= 0 && level <= kTopLevel && corner.minCoeff() >= -kFarthest &&
                        corner.maxCoeff() <= kFarthest,
                    "a map's size");
    archive.require(
        bounds.isEmpty() || BlockBox(corner, corner.array() + (1 << level)).contains(bounds),
        "a map's bounds");
    archive.is_loading() ? load(archive, root, level) : save(archive, root, level);
  }

 private:
  static constexpr int kTopLevel = 29;
  static constexpr uint32_t kNewNode = kUniformBit - 1;

  void save(Archive& archive, Handle node, int level) {
    if (is_uniform(node)) return archive(node);
    const auto [entry, is_new] = saved_[level].emplace(node, saved_[level].size());
    uint32_t word = is_new ? kNewNode : entry->second;
    archive(word);
    if (!is_new) return;
    if (level == 0) return transfer_leaf(archive, node, Leaves());
    for (const Handle child : children_of(node)) save(archive, child, level - 1);
  }

  // Each node hangs from its parent before it is filled, so a failure halfway leaks nothing.
  void load(Archive& archive, Handle& node, int level) {
    uint32_t word = 0;
    archive(word);
    if (is_uniform(word)) {
      archive.require(word == kNothing || std::same_as<Leaves, BrickLeaves>, "a surface");
      node = uniform(uniform_value(word));
      return;
    }
    if (word != kNewNode) {
      archive.require(word < loaded_[level].size(), "a shared node");
      node = loaded_[level][word];
    } else {
      if (level == 0) transfer_leaf(archive, node, Leaves());
      if (level > 0) {
        for (Handle& child : Tree<Leaves>::own_children(node, level))
          load(archive, child, level - 1);
      }
      loaded_[level].push_back(node);
    }
    Tree<Leaves>::share(node, level);
  }

  std::array<std::unordered_map<Handle, uint32_t>, kTopLevel + 1> saved_;
  std::array<std::vector<Handle>, kTopLevel + 1> loaded_;  // it owns these
};

void transfer(Archive& archive, Octree& map) {
  double resolution = map.resolution();
  archive(resolution);
  if (archive.is_loading()) map = Octree(resolution);
  OctreeStorage& storage = OctreeStorage::of(map);
  archive.table<TreeArchiver<BrickLeaves>>().transfer_tree(archive, storage.evidence);
  archive.table<TreeArchiver<PatchLeaves>>().transfer_tree(archive, storage.surface);
}

}  // namespace cenote
