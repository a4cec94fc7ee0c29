#pragma once

#include <cstddef>
#include <cstdint>

// nvcc compiles this folder's jobs too, so they keep to C++17 and use no library.
#ifdef __CUDACC__
#define CENOTE_ANYWHERE __host__ __device__
#else
#define CENOTE_ANYWHERE
#endif

namespace cenote {

template <typename Number>
struct Triple {
  Number x, y, z;

  CENOTE_ANYWHERE Number& operator[](int axis) { return axis == 0 ? x : axis == 1 ? y : z; }
  CENOTE_ANYWHERE Number operator[](int axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
};

/// Memory that a job reads or writes. A device points it at its own copy.
template <typename Item>
struct Buffer {
  Item* items = nullptr;
  size_t count = 0;

  CENOTE_ANYWHERE Item& operator[](size_t index) const { return items[index]; }
};

// A job has `for_each_input`, a buffer of `results`, and `result_at(index)` for one thread to call.

constexpr uint32_t kThreadsInABlock = 256;

template <typename Job>
uint32_t blocks_for(const Job& job) {
  return static_cast<uint32_t>((job.results.count + kThreadsInABlock - 1) / kThreadsInABlock);
}

template <typename Job>
CENOTE_ANYWHERE void run_thread(const Job& job, uint32_t block, uint32_t thread) {
  const size_t index = size_t{block} * kThreadsInABlock + thread;
  if (index < job.results.count) job.results[index] = job.result_at(index);
}

CENOTE_ANYWHERE inline int32_t floor_of(float value) {
  const auto whole = static_cast<int32_t>(value);
  return whole - (static_cast<float>(whole) > value ? 1 : 0);
}

CENOTE_ANYWHERE inline bool is_inside(const Triple<int32_t>& cell, const Triple<int32_t>& size) {
  return cell.x >= 0 && cell.y >= 0 && cell.z >= 0 && cell.x < size.x && cell.y < size.y &&
         cell.z < size.z;
}

/// A cell's flat index, with x fastest.
CENOTE_ANYWHERE inline size_t index_among(const Triple<int32_t>& cell,
                                          const Triple<int32_t>& size) {
  return (static_cast<size_t>(cell.z) * size.y + cell.y) * size.x + cell.x;
}

/// Voxel (x, y, z) of a brick is at 64z + 8y + x.
CENOTE_ANYWHERE inline int32_t place_in_brick(const Triple<int32_t>& voxel) {
  return (voxel.x & 7) | (voxel.y & 7) << 3 | (voxel.z & 7) << 6;
}

CENOTE_ANYWHERE inline Triple<int32_t> brick_holding(const Triple<int32_t>& voxel) {
  return {voxel.x >> 3, voxel.y >> 3, voxel.z >> 3};
}

}  // namespace cenote
