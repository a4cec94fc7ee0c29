#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <vector>

namespace cenote {

/// Fixed-size nodes addressed by index, each with a count of its owners. Nodes never move, and
/// every member is safe to call from any thread. Index 0 is never handed out.
class NodePool {
 public:
  static constexpr int kIndexBits = 28;

  explicit NodePool(size_t node_bytes) : node_bytes_(node_bytes) {}

  /// An uninitialised node with one owner. Throws `std::bad_alloc` when the indices run out.
  uint32_t allocate();
  /// Takes back a node that has lost its last owner.
  void recycle(uint32_t index);

  void* node(uint32_t index) const {
    return chunks_[index >> kChunkBits] + kCountBytes + (index % kChunkNodes) * node_bytes_;
  }
  void add_owner(uint32_t index) const { owners(index).fetch_add(1, std::memory_order_relaxed); }
  /// True if that was the last owner.
  bool remove_owner(uint32_t index) const {
    return !is_shared(index) || owners(index).fetch_sub(1, std::memory_order_acq_rel) == 1;
  }
  bool is_shared(uint32_t index) const { return owners(index).load(std::memory_order_acquire) > 1; }

  size_t bytes_per_node() const { return node_bytes_ + sizeof(Count); }
  /// Exact only while no other thread uses the pool.
  size_t live_nodes();

 private:
  using Count = std::atomic<uint32_t>;
  static constexpr int kChunkBits = 12;
  static constexpr size_t kChunkNodes = size_t{1} << kChunkBits;
  static constexpr size_t kCountBytes = kChunkNodes * sizeof(Count);

  // Each thread prefers one shard, so its lock is almost never contended.
  struct alignas(64) Shard {
    std::mutex mutex;
    std::vector<uint32_t> spare;
  };

  Count& owners(uint32_t index) const {
    return reinterpret_cast<Count*>(chunks_[index >> kChunkBits])[index % kChunkNodes];
  }
  Shard& own_shard();
  std::vector<uint32_t> borrow_or_grow();

  size_t node_bytes_;
  std::mutex growth_mutex_;
  uint32_t chunk_count_ = 0;
  std::array<Shard, 16> shards_;
  std::array<std::byte*, (size_t{1} << (kIndexBits - kChunkBits))> chunks_;
};

/// The process-wide pool for one kind of node. It is never destroyed, so that a map with static
/// lifetime can still release its nodes.
template <typename Node>
NodePool& pool_of() {
  static auto* const pool = new NodePool(sizeof(Node));
  return *pool;
}

}  // namespace cenote
