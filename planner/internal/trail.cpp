#include "cenote/planner/internal/trail.hpp"

namespace cenote {

void Trail::extend(const Tether& place) {
  if (points_.empty() || (place.position - points_.back().position).norm() >= spacing_)
    points_.push_back(place);
}

void Trail::carry(const Placements& placements) {
  for (Tether& point : points_) placements.carry(point);
}

std::optional<Path> Trail::unwind(const Vector3& from,
                                  const std::function<bool(const Vector3&)>& is_out) {
  Path path{from};
  for (size_t left = points_.size(); left-- > 0;) {
    path.push_back(points_[left].position);
    if (!is_out(path.back())) continue;
    points_.resize(left);
    return path;
  }
  return std::nullopt;
}

}  // namespace cenote
