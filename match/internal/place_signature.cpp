#include "cenote/match/internal/place_signature.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/match/internal/map_matcher.hpp"

namespace cenote {
namespace {

struct WallPiece {
  Eigen::Vector2d position;  // voxels
  Eigen::Vector2d normal;
};

std::vector<WallPiece> walls_of(const Octree& map) {
  const std::vector<Vector3> cells = strided(cell_points(map), 4000);
  const bool upright = is_flat(seen_from(Vector3::Zero(), cells));
  std::vector<WallPiece> walls;
  for (const Vector3& cell : cells) {
    const LocalShape shape = local_shape(map, cell, {4, 4, upright});
    const Vector3& normal = shape.planes[0].normal;
    if (shape.count > 0 && std::abs(normal.z()) < 0.7)
      walls.push_back({cell.head<2>() / map.resolution(), normal.head<2>().normalized()});
  }
  return strided(walls, 600);
}

}  // namespace

// Each count is stored as the root of its share, so that the plain distance is Hellinger's.
PlaceSignature signature_of(const Octree& map) {
  constexpr int kDistances = 16;
  constexpr double kBinVoxels = 8;
  const auto bin_of_angle = [](double cosine, int bins) {
    const double share = std::acos(std::min(std::abs(cosine), 1.0)) / (kPi / 2);
    return std::min(static_cast<int>(share * bins), bins - 1);
  };
  const std::vector<WallPiece> walls = walls_of(map);
  std::array<double, PlaceSignature().size()> counts{};
  double total = 0;
  for (const WallPiece& one : walls) {
    for (const WallPiece& other : walls) {
      const Eigen::Vector2d line = other.position - one.position;
      const auto distance = static_cast<int>(line.norm() / kBinVoxels) - 1;
      if (distance < 0 || distance >= kDistances) continue;
      ++counts[(distance * 3 + bin_of_angle(one.normal.dot(other.normal), 3)) * 4 +
               bin_of_angle(one.normal.dot(line.normalized()), 4)];
      ++total;
    }
  }
  PlaceSignature signature{};
  for (size_t i = 0; i < counts.size() && total > 0; ++i)
    signature[i] = static_cast<uint8_t>(std::min(800 * std::sqrt(counts[i] / total), 255.0));
  return signature;
}

int difference(const PlaceSignature& one, const PlaceSignature& other) {
  int sum = 0;
  for (size_t i = 0; i < one.size(); ++i) sum += (one[i] - other[i]) * (one[i] - other[i]);
  return sum;
}

}  // namespace cenote
