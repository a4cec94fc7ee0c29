#include "cenote/segslam/internal/samples/map_motion.hpp"

#include "cenote/segslam/internal/samples/config.hpp"

namespace cenote {

MapMotion::MapMotion(const Placements& before, const Placements& after,
                     std::span<const AnchoredPoint> places) {
  for (const AnchoredPoint& place : places) {
    moves_.push_back(
        {place.position,
         after.world_from_track(place.scan) * before.world_from_track(place.scan).inverse(),
         place.position - place.in_track});
  }
  index_places();
}

void MapMotion::index_places() {
  std::vector<Vector3> places;
  for (const Move& move : moves_) places.push_back(move.place);
  places_ = PointTree(places);
}

// Any keyframe that is not much farther than the nearest may be the one that saw the point.
std::optional<Voxel> MapMotion::shift_at(const Vector3& point, double voxel) const {
  const std::vector<size_t> found = places_.nearest(point, 1, kMaxCoordinate);
  if (found.empty()) return std::nullopt;
  const Move& nearest = moves_[found.front()];
  const Vector3 moved = nearest.new_from_old * point;
  const double reach = (nearest.place - point).norm() + kMapMotion.not_much_farther_voxels * voxel;
  const auto disputes = [&](size_t other) {
    return (moves_[other].new_from_old * point - moved).norm() >
           kMapMotion.most_dispute_voxels * voxel;
  };
  if (std::ranges::any_of(places_.nearest(point, kMapMotion.most_keyframes, reach), disputes))
    return std::nullopt;
  // Rounding the whole move, and not this step of it, keeps many small steps from being lost.
  const auto in_voxels = [&](const Vector3& move) -> Voxel {
    return (move / voxel).array().round().cast<int>();
  };
  return in_voxels(nearest.so_far + moved - point) - in_voxels(nearest.so_far);
}

}  // namespace cenote
