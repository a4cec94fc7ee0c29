#include "cenote/planner/internal/local/sample_vote.hpp"

#include "cenote/planner/internal/local/config.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {

double core_radius(const Vehicle& vehicle) {
  return vehicle.is_wheeled() ? std::min(vehicle.width, vehicle.height) / 2 : vehicle.radius;
}

double checked_radius(const ExplorerConfig& config, double resolution) {
  const Vehicle& vehicle = config.vehicle;
  const double body = vehicle.is_wheeled()
                          ? std::max(std::hypot(vehicle.length, vehicle.width) / 2, vehicle.height)
                          : vehicle.radius;
  return body + config.safety_margin + 2 * resolution;
}

std::vector<bool> successes(const Path& path, const Octree& map, const std::vector<Warp>& warps,
                            size_t count, double radius) {
  const Path points = subdivided(path, kPathQuery.piece_voxels * map.resolution());
  std::vector<bool> succeeds(count, true);
  for (size_t i = 1; i < points.size(); ++i) {
    const Warp* warp = warps.empty() ? nullptr : &nearest_warp(warps, points[i]);
    for (size_t sample = 0; sample < count; ++sample) {
      const Pose move = warp != nullptr ? warp->best_from_sample[sample] : Pose::Identity();
      succeeds[sample] = succeeds[sample] && map.is_clear(move * points[i - 1], move * points[i],
                                                          radius, Unknown::passes);
    }
  }
  return succeeds;
}

std::optional<size_t> select(std::span<const int> votes, int count, Selection rule) {
  const auto unfitness = [&](int successes) {
    if (rule == Selection::robust) return is_robust(successes, count) ? 0 : 1;
    if (is_robust(successes, count)) return 2 * count;
    return rule == Selection::median ? std::abs(2 * successes - count) : successes;
  };
  const auto best = std::ranges::min_element(votes, {}, unfitness);
  if (best == votes.end() || is_robust(*best, count) != (rule == Selection::robust))
    return std::nullopt;
  return best - votes.begin();
}

std::vector<int> chosen_first(std::vector<int> votes, size_t chosen) {
  const auto own = votes.begin() + static_cast<ptrdiff_t>(chosen);
  std::rotate(votes.begin(), own, own + 1);
  return votes;
}

}  // namespace cenote
