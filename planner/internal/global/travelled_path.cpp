#include "cenote/planner/internal/global/travelled_path.hpp"

namespace cenote {

void TravelledPath::extend(const AnchoredPoint& place) {
  if (points_.empty() || (place.position - points_.back().position).norm() >= spacing_)
    points_.push_back(place);
}

void TravelledPath::carry(const Placements& placements) {
  for (AnchoredPoint& point : points_) placements.carry(point);
}

std::optional<Path> TravelledPath::unwind(const Vector3& from,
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
