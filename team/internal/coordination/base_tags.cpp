#include "cenote/team/internal/coordination/base_tags.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/team/internal/coordination/config.hpp"

namespace cenote::team {

// Both frames are level, so the fit is of a yaw and a shift.
std::optional<Pose> BaseTags::add(std::span<const Sighting> sightings, double now) {
  for (const Sighting& each : sightings) {
    if (!places_.contains(each.id)) continue;
    sums_[each.id].positions += each.position;
    ++sums_[each.id].count;
    first_seen_at_ = first_seen_at_.value_or(now);
  }
  const bool has_waited = first_seen_at_ && now > *first_seen_at_ + kBaseTags.patience;
  std::vector<std::pair<Vector3, Vector3>> pairs;
  Vector3 own_mean = Vector3::Zero();
  Vector3 base_mean = Vector3::Zero();
  Box spread;
  for (const auto& [id, sum] : sums_) {
    if (sum.count < (has_waited ? kBaseTags.fewest_sightings : kBaseTags.sightings)) continue;
    pairs.emplace_back(sum.positions / static_cast<double>(sum.count), places_.at(id));
    own_mean += pairs.back().first;
    base_mean += pairs.back().second;
    spread.extend(pairs.back().second);
  }
  if (pairs.size() < 2 || spread.sizes().head<2>().norm() < kBaseTags.least_spread)
    return std::nullopt;
  own_mean /= static_cast<double>(pairs.size());
  base_mean /= static_cast<double>(pairs.size());
  double sine = 0;
  double cosine = 0;
  for (const auto& [own, base] : pairs) {
    sine += (own - own_mean).cross(base - base_mean).z();
    cosine += (own - own_mean).head<2>().dot((base - base_mean).head<2>());
  }
  return level_pose(base_mean, std::atan2(sine, cosine)) * Eigen::Translation3d(-own_mean);
}

}  // namespace cenote::team
