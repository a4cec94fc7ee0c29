#include "cenote/planner/internal/trail.hpp"

#include "cenote/planner/internal/wavefront.hpp"

namespace cenote {

void Trail::extend(const Vector3& position) {
  if (points_.empty() || (position - points_.back()).norm() >= spacing_)
    points_.push_back(position);
}

std::optional<Path> Trail::way_out(const FreeSpace& space, const Vector3& from) const {
  Wavefront wavefront(space, from);
  while (wavefront.next()) {
  }
  const auto is_free = [&](const Vector3& point) {
    return space.contains(space.map().centre_of(space.map().voxel_at(point)));
  };
  const auto oldest = std::ranges::find_if(points_, is_free);
  if (oldest == points_.end() || wavefront.has_reached(*oldest)) return std::nullopt;
  Path path{from};
  for (auto point = points_.rbegin();; ++point) {
    path.push_back(*point);
    if (is_free(*point) && !wavefront.has_reached(*point)) return path;
  }
}

}  // namespace cenote
