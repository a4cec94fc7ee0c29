#include "cenote/filter/internal/particles/adaptive_count.hpp"

#include <tbb/parallel_for.h>

#include <atomic>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/statistics.hpp"

namespace cenote {

size_t TimeBudget::spend(double share, std::span<const size_t> items,
                         const std::function<void(size_t)>& work) const {
  if (!is_limited()) {
    tbb::parallel_for(size_t{0}, items.size(), [&](size_t i) { work(items[i]); });
    return items.size();
  }
  std::atomic<size_t> next = 0;
  tbb::parallel_for(0, tbb::this_task_arena::max_concurrency(), [&](int) {
    while (next == 0 || share_used() < share) {
      const size_t own = next++;
      if (own >= items.size()) return;
      work(items[own]);
    }
  });
  return std::min(next.load(), items.size());
}

double kld_count(std::span<const Pose> poses, double cell, double turn, double error) {
  constexpr double kSigmasOf99Percent = 2.326;
  std::vector<std::array<double, 4>> bins;
  bins.reserve(poses.size());
  for (const Pose& pose : poses) {
    const Vector3 place = ((pose.translation() - poses[0].translation()) / cell).array().round();
    bins.push_back({place.x(), place.y(), place.z(),
                    std::round(wrapped(yaw_of(pose) - yaw_of(poses[0])) / turn)});
  }
  std::ranges::sort(bins);
  const auto occupied = static_cast<double>(std::unique(bins.begin(), bins.end()) - bins.begin());
  return chi_square_quantile(std::max(occupied - 1, 1.0), kSigmasOf99Percent) / (2 * error);
}

}  // namespace cenote
