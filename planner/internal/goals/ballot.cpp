#include "cenote/planner/internal/goals/ballot.hpp"

#include <tbb/parallel_for.h>

#include "cenote/octree/internal/brick.hpp"
#include "cenote/planner/internal/goals/config.hpp"
#include "cenote/planner/internal/local/sample_vote.hpp"
#include "cenote/planner/internal/local/sample_windows.hpp"
#include "cenote/planner/internal/space/path_shaping.hpp"

namespace cenote {

Ballot::Ballot(const Navigator& navigator, std::span<const MapSample> samples, size_t count,
               std::span<const Path> paths, double radius,
               std::function<bool(const Vector3&)> is_in_sight, std::span<const Box> changed)
    : navigator_(navigator), count_(count), is_in_sight_(std::move(is_in_sight)) {
  if (samples.empty()) return;
  window_ = blocks_around(paths, radius, navigator.map().resolution());
  const double side = kBrickSide * navigator.map().resolution();
  std::erase_if(window_, [&](const Block& block) {
    const Box box(block.cast<double>() * side, (block.cast<double>().array() + 1).matrix() * side);
    return std::ranges::any_of(changed, [&](const Box& each) { return each.intersects(box); });
  });
  maps_ = fused_windows(navigator.map(), samples, window_);
}

Path Ballot::out_of_sight(const Path& path) const {
  const double step = kBallot.step_voxels * navigator_.map().resolution();
  const double length = length_of(path);
  double seen = 0;
  while (seen < length && is_in_sight_(head_of(path, seen + step).back())) seen += step;
  return tail_of(path, seen);
}

std::vector<bool> Ballot::outcomes(const Path& path) const {
  const Path doubtful = out_of_sight(path);
  std::vector<char> fits(count_, 1);
  tbb::parallel_for(size_t{0}, maps_.size(), [&](size_t sample) {
    fits[sample] = static_cast<char>(navigator_.fits_in(maps_[sample], doubtful));
  });
  return {fits.begin(), fits.end()};
}

int Ballot::votes_for(const Path& path) const {
  return static_cast<int>(std::ranges::count(outcomes(path), true));
}

bool Ballot::is_safe(const Path& path) const {
  return is_robust(votes_for(path), static_cast<int>(count_));
}

Path Ballot::safe_head(const Path& path) const {
  double safe = 0;
  for (double unsafe = length_of(path);
       unsafe - safe > kBallot.step_voxels * navigator_.map().resolution();) {
    const double middle = (safe + unsafe) / 2;
    (is_safe(head_of(path, middle)) ? safe : unsafe) = middle;
  }
  return head_of(path, safe);
}

RiskMap Ballot::risks() const {
  RiskMap risks;
  risks.add(window_, maps_);
  return risks;
}

}  // namespace cenote
