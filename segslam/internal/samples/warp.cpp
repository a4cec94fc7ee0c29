#include "cenote/segslam/internal/samples/warp.hpp"

#include <algorithm>

namespace cenote {

const Warp& nearest_warp(const std::vector<Warp>& warps, const Vector3& point) {
  return *std::ranges::min_element(
      warps, {}, [&](const Warp& warp) { return (warp.place - point).squaredNorm(); });
}

std::vector<Warp> pinned_at(std::vector<Warp> warps, const Vector3& place) {
  if (warps.empty()) return warps;
  const std::vector<Pose> pin = nearest_warp(warps, place).best_from_sample;
  for (Warp& warp : warps) {
    for (size_t sample = 0; sample < pin.size(); ++sample)
      warp.best_from_sample[sample] = warp.best_from_sample[sample] * pin[sample].inverse();
  }
  return warps;
}

}  // namespace cenote
