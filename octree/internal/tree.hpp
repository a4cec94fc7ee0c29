#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <algorithm>
#include <bit>
#include <utility>

#include "cenote/octree/internal/node_pool.hpp"

namespace cenote {

/// Position of an 8x8x8 block of voxels: the voxel's coordinates shifted right by three.
using Block = Eigen::Vector3i;
using BlockBox = Eigen::AlignedBox3i;

/// A node: either an index into a pool, or a whole region of one value, held in the low byte.
using Handle = uint32_t;
constexpr Handle kUniformBit = 1U << 31;
constexpr Handle kNothing = kUniformBit;

constexpr bool is_uniform(Handle handle) { return (handle & kUniformBit) != 0; }
constexpr Handle uniform(int8_t value) { return kUniformBit | static_cast<uint8_t>(value); }
constexpr int8_t uniform_value(Handle handle) { return static_cast<int8_t>(handle); }

/// The bits above the index may say which pool a leaf is in.
constexpr uint32_t pool_index_of(Handle leaf) { return leaf % (1U << NodePool::kIndexBits); }
constexpr uint32_t leaf_kind_of(Handle leaf) { return leaf >> NodePool::kIndexBits; }

inline Eigen::Vector3i shifted_right(const Eigen::Vector3i& value, int bits) {
  return {value.x() >> bits, value.y() >> bits, value.z() >> bits};
}

template <typename Visit>
void for_each_in(const Eigen::AlignedBox3i& box, Visit&& visit) {
  for (int z = box.min().z(); z <= box.max().z(); ++z) {
    for (int y = box.min().y(); y <= box.max().y(); ++y) {
      for (int x = box.min().x(); x <= box.max().x(); ++x) visit(Eigen::Vector3i(x, y, z));
    }
  }
}

/// Child x + 2y + 4z of an inner node.
using Children = std::array<Handle, 8>;

inline Children& children_of(Handle inner) {
  return *static_cast<Children*>(pool_of<Children>().node(inner));
}

/// A copy-on-write octree over blocks, with deferred reference counts: a copy adds one owner to the
/// root, and owners reach a node's children only when a write splits that node. `Leaves` says how
/// to share and release a leaf. A node at level L is 2^L blocks wide.
template <typename Leaves>
class Tree {
 public:
  Tree() = default;
  Tree(const Tree& other) : shape_(other.shape_) { share(shape_.root, shape_.level); }
  Tree& operator=(Tree other) noexcept {
    std::swap(shape_, other.shape_);
    return *this;
  }
  ~Tree() { release(shape_.root, shape_.level); }

  /// Holds every block that was ever written.
  const BlockBox& bounds() const { return shape_.bounds; }

  struct Found {
    Handle handle;
    Block corner;
    int level;
  };

  /// The leaf at `block`, or the uniform node that covers it.
  Found locate(const Block& block) const {
    const Block inside = block - shape_.corner;
    if (!covers(inside)) return {kNothing, block, 0};
    Handle handle = shape_.root;
    int level = shape_.level;
    const NodePool& inner = pool_of<Children>();
    while (level > 0 && !is_uniform(handle)) {
      handle = (*static_cast<const Children*>(inner.node(handle)))[octant(inside, --level)];
    }
    return {handle, shape_.corner + shifted_right(inside, level) * (1 << level), level};
  }

  Handle find(const Block& block) const { return locate(block).handle; }

  /// For many look-ups near each other: each starts where its path leaves that of the last. The
  /// tree must not change while this is in use.
  class Finder {
   public:
    explicit Finder(const Tree& tree) : tree_(tree) { path_[tree.shape_.level] = tree.shape_.root; }

    const BlockBox& bounds() const { return tree_.bounds(); }

    Handle find(const Block& block) {
      const Block inside = block - tree_.shape_.corner;
      if (!tree_.covers(inside)) return kNothing;
      const auto differing = static_cast<uint32_t>(
          (inside.x() ^ last_.x()) | (inside.y() ^ last_.y()) | (inside.z() ^ last_.z()));
      int level = std::min(static_cast<int>(std::bit_width(differing)), tree_.shape_.level);
      last_ = inside;
      Handle handle = path_[level];
      while (level-- > 0) {
        if (!is_uniform(handle))
          handle = (*static_cast<const Children*>(inner_.node(handle)))[octant(inside, level)];
        path_[level] = handle;
      }
      return handle;
    }

   private:
    const Tree& tree_;
    const NodePool& inner_ = pool_of<Children>();
    Block last_ = Block::Constant(-1);
    std::array<Handle, 32> path_;  // by level
  };

  /// Where the leaf at `block` hangs, after making the path to it this tree's own. The leaf itself
  /// may still be shared.
  Handle& slot(const Block& block) {
    grow_to(block);
    const Block inside = block - shape_.corner;
    Handle* place = &shape_.root;
    for (int level = shape_.level; level > 0; --level) {
      place = &own_children(*place, level)[octant(inside, level - 1)];
    }
    return *place;
  }

  /// Calls `visit(handle, corner, level)` for every leaf and uniform node that is not `kNothing`.
  template <typename Visit>
  void for_each_leaf(Visit&& visit) const {
    walk(shape_.root, shape_.corner, shape_.level, visit);
  }

  /// Calls `visit(block)` for every block at which the two may differ. Nodes that they share are
  /// skipped, so against an earlier copy this costs only as much as has been written since.
  template <typename Visit>
  void for_each_change(const Tree& other, Visit&& visit) const {
    if (shape_.level == other.shape_.level && shape_.corner == other.shape_.corner)
      return compare(shape_.root, other.shape_.root, shape_.corner, shape_.level, visit);
    for (const Shape& shape : {shape_, other.shape_})
      compare(shape.root, kNothing, shape.corner, shape.level, visit);
  }

  /// Rewrites the tree from the leaves up. `rewrite_leaf(Handle&)` sees leaves and uniform nodes;
  /// `fold(Children)` may return a uniform handle to stand for all eight.
  template <typename RewriteLeaf, typename Fold>
  void rewrite(RewriteLeaf&& rewrite_leaf, Fold&& fold) {
    rewrite_node(shape_.root, shape_.level, rewrite_leaf, fold);
  }

  size_t inner_node_count() const { return count_inner(shape_.root, shape_.level); }

 private:
  template <typename>
  friend class TreeArchiver;

  struct Shape {
    Handle root = kNothing;
    int level = 0;
    Block corner = Block::Zero();
    BlockBox bounds;
  };

  static int octant(const Block& inside, int level) {
    return (inside.x() >> level & 1) | (inside.y() >> level & 1) << 1 |
           (inside.z() >> level & 1) << 2;
  }

  bool covers(const Block& inside) const {
    return static_cast<uint32_t>(inside.x() | inside.y() | inside.z()) >> shape_.level == 0;
  }

  static void share(Handle handle, int level) {
    if (is_uniform(handle)) return;
    if (level == 0) return Leaves::share(handle);
    pool_of<Children>().add_owner(handle);
  }

  static void release(Handle handle, int level) {
    if (is_uniform(handle)) return;
    if (level == 0) return Leaves::release(handle);
    if (!pool_of<Children>().remove_owner(handle)) return;
    for (const Handle child : children_of(handle)) release(child, level - 1);
    pool_of<Children>().recycle(handle);
  }

  static Children& own_children(Handle& handle, int level) {
    NodePool& inner = pool_of<Children>();
    if (is_uniform(handle) || inner.is_shared(handle)) split(handle, level);
    return *static_cast<Children*>(inner.node(handle));
  }

  static void split(Handle& handle, int level) {
    const Handle own = pool_of<Children>().allocate();
    if (is_uniform(handle)) {
      children_of(own).fill(handle);
    } else {
      children_of(own) = children_of(handle);
      for (const Handle child : children_of(own)) share(child, level - 1);
    }
    release(std::exchange(handle, own), level);
  }

  // The corner of every node stays a multiple of its width up to kAlignedLevel, so that folded
  // regions line up between maps and with OctoMap's. Above that the root grows in any direction.
  void grow_to(const Block& block) {
    constexpr int kAlignedLevel = 4;
    if (shape_.bounds.isEmpty()) {
      shape_.level = kAlignedLevel;
      shape_.corner = shifted_right(block, kAlignedLevel) * (1 << kAlignedLevel);
    }
    shape_.bounds.extend(block);
    while (!covers(block - shape_.corner)) {
      const Block below = (block.array() < shape_.corner.array()).template cast<int>();
      const Handle root = pool_of<Children>().allocate();
      children_of(root).fill(kNothing);
      children_of(root)[octant(below, 0)] = std::exchange(shape_.root, root);
      shape_.corner -= below * (1 << shape_.level++);
    }
  }

  template <typename Visit>
  static void walk(Handle handle, const Block& corner, int level, Visit& visit) {
    if (handle == kNothing) return;
    if (level == 0 || is_uniform(handle)) return visit(handle, corner, level);
    for (int child = 0; child < 8; ++child) {
      const Block offset(child & 1, child >> 1 & 1, child >> 2);
      walk(children_of(handle)[child], corner + offset * (1 << (level - 1)), level - 1, visit);
    }
  }

  template <typename Visit>
  static void compare(Handle one, Handle other, const Block& corner, int level, Visit& visit) {
    if (one == other) return;
    if (level == 0) return visit(corner);
    for (int child = 0; child < 8; ++child) {
      const auto child_of = [&](Handle node) {
        return is_uniform(node) ? node : children_of(node)[child];
      };
      const Block offset(child & 1, child >> 1 & 1, child >> 2);
      compare(child_of(one), child_of(other), corner + offset * (1 << (level - 1)), level - 1,
              visit);
    }
  }

  template <typename RewriteLeaf, typename Fold>
  static void rewrite_node(Handle& handle, int level, RewriteLeaf& rewrite_leaf, Fold& fold) {
    if (level == 0 || is_uniform(handle)) return rewrite_leaf(handle);
    Children& children = own_children(handle, level);
    for (Handle& child : children) rewrite_node(child, level - 1, rewrite_leaf, fold);
    if (const auto folded = fold(children)) release(std::exchange(handle, *folded), level);
  }

  static size_t count_inner(Handle handle, int level) {
    if (level == 0 || is_uniform(handle)) return 0;
    size_t count = 1;
    for (const Handle child : children_of(handle)) count += count_inner(child, level - 1);
    return count;
  }

  Shape shape_;
};

}  // namespace cenote
