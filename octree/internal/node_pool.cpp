#include "cenote/octree/internal/node_pool.hpp"

#include <algorithm>
#include <memory>
#include <new>

#include "cenote/core/internal/paging.hpp"

namespace cenote {

NodePool::Shard& NodePool::own_shard() {
  static std::atomic<size_t> threads_seen = 0;
  thread_local const size_t thread_number = threads_seen++;
  return shards_[thread_number % shards_.size()];
}

uint32_t NodePool::allocate() {
  Shard& shard = own_shard();
  std::unique_lock lock(shard.mutex);
  if (shard.spare.empty()) {
    lock.unlock();
    const std::vector<uint32_t> found = borrow_or_grow();
    lock.lock();
    shard.spare.insert(shard.spare.end(), found.begin(), found.end());
  }
  const uint32_t index = shard.spare.back();
  shard.spare.pop_back();
  owners(index).store(1, std::memory_order_relaxed);
  return index;
}

void NodePool::recycle(uint32_t index) {
  Shard& shard = own_shard();
  const std::lock_guard lock(shard.mutex);
  shard.spare.push_back(index);
}

// Borrowing first keeps memory bounded when one thread frees what another allocates.
std::vector<uint32_t> NodePool::borrow_or_grow() {
  constexpr size_t kWorthBorrowing = 256;
  for (Shard& shard : shards_) {
    const std::lock_guard lock(shard.mutex);
    if (shard.spare.size() < kWorthBorrowing) continue;
    const size_t kept = shard.spare.size() / 2;
    std::vector<uint32_t> half(shard.spare.begin() + static_cast<ptrdiff_t>(kept),
                               shard.spare.end());
    shard.spare.resize(kept);
    return half;
  }

  const std::lock_guard lock(growth_mutex_);
  if (chunk_count_ == chunks_.size()) throw std::bad_alloc();
  std::byte* const chunk = allocate_pageable(kCountBytes + kChunkNodes * node_bytes_);
  std::uninitialized_value_construct_n(reinterpret_cast<Count*>(chunk), kChunkNodes);
  chunks_[chunk_count_] = chunk;
  const uint32_t first = std::max(chunk_count_ << kChunkBits, 1U);
  std::vector<uint32_t> fresh;
  for (uint32_t index = ++chunk_count_ << kChunkBits; index > first;) fresh.push_back(--index);
  return fresh;
}

size_t NodePool::live_nodes() {
  const std::lock_guard growth_lock(growth_mutex_);
  size_t live = chunk_count_ == 0 ? 0 : chunk_count_ * kChunkNodes - 1;
  for (Shard& shard : shards_) {
    const std::lock_guard lock(shard.mutex);
    live -= shard.spare.size();
  }
  return live;
}

}  // namespace cenote
