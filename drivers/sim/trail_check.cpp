#include "cenote/drivers/sim/trail_check.hpp"

namespace cenote {

void TrailCheck::add(const Frame& frame, const Simulator& simulator) {
  const ChangingWorld* world = simulator.changing_world();
  if (world == nullptr) return;
  const double voxel = grid_.resolution();
  const Pose world_from_sensor = simulator.truth().back().pose * frame.body_from_sensor;
  for (const Point& hit : frame.scan.hits) {
    const Vector3 point = world_from_sensor * hit.cast<double>();
    if (world->gap_to_walkers(point) < voxel / 2 && !hit_.contains(grid_.voxel_at(point)) &&
        world->fixed().clearance(point, 3 * voxel) > 2 * voxel)
      hit_.insert(grid_.voxel_at(point));
  }
}

double TrailCheck::share_free(const Octree& map) const {
  const auto free =
      std::ranges::count_if(hit_, [&](const Voxel& voxel) { return map.evidence(voxel) < 0; });
  return hit_.empty() ? 1 : static_cast<double>(free) / static_cast<double>(hit_.size());
}

}  // namespace cenote
