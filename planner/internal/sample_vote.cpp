#include "cenote/planner/internal/sample_vote.hpp"

#include "cenote/core/internal/geometry.hpp"

namespace cenote {

size_t count_successes(const Path& path, std::span<const MapSample> samples, double radius) {
  Box window;
  for (const Vector3& point : path) window.extend(point);
  return std::ranges::count_if(samples, [&](const MapSample& sample) {
    const auto is_clear_in = [&](const Octree& map, const Pose& map_from_world) {
      for (size_t i = 1; i < path.size(); ++i) {
        const Vector3 from = map_from_world * path[i - 1];
        if (!map.is_clear(from, map_from_world * path[i], radius, Unknown::passes)) return false;
      }
      return true;
    };
    // Fusing is needed only to let one piece's free evidence overrule another's obstacle.
    return std::ranges::all_of(sample.pieces,
                               [&](const MapSample::Piece& piece) {
                                 return is_clear_in(piece.map, piece.world_from_map.inverse());
                               }) ||
           is_clear_in(sample.fused(grown(window, radius)), Pose::Identity());
  });
}

}  // namespace cenote
