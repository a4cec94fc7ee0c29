#include "cenote/octree/internal/isosurface.hpp"

#include <unordered_map>

#include "cenote/octree/internal/tree.hpp"
#include "cenote/octree/internal/voxel_hash.hpp"

namespace cenote {
namespace {

// A cube's corners are the centres of eight voxels, numbered x + 2y + 4z. An edge is 8 times its
// occupied corner plus its other one.
using Polygon = std::vector<int>;

Voxel corner_offset(int corner) { return {corner & 1, corner >> 1 & 1, corner >> 2}; }

// On each face a cut runs round each stretch of occupied corners. That depends on the face alone,
// so neighbouring cubes agree and the surface has no cracks.
std::vector<Polygon> polygons_of(unsigned occupied) {
  constexpr std::array<std::array<int, 4>, 6> kFaces{
      {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}}};
  std::array<int, 64> next{};
  for (const auto& face : kFaces) {
    const auto is_occupied = [&](int i) { return (occupied >> face[i % 4] & 1) != 0; };
    for (int before = 0; before < 4; ++before) {
      if (is_occupied(before) || !is_occupied(before + 1)) continue;
      int last = before + 1;
      while (is_occupied(last + 1)) ++last;
      next[8 * face[(before + 1) % 4] + face[before]] = 8 * face[last % 4] + face[(last + 1) % 4];
    }
  }
  std::vector<Polygon> polygons;
  for (int first = 0; first < 64; ++first) {
    if (next[first] != 0) polygons.emplace_back();
    for (int edge = first; next[edge] != 0; edge = std::exchange(next[edge], 0))
      polygons.back().push_back(edge);
  }
  return polygons;
}

class CubeMarcher {
 public:
  explicit CubeMarcher(const Octree& map) : map_(map) {
    for (unsigned occupied = 0; occupied < cases_.size(); ++occupied)
      cases_[occupied] = polygons_of(occupied);
  }

  // Each cube is left to the first of its occupied corners.
  void march_around(const Voxel& voxel) {
    std::array<Evidence, 27> around{};
    const auto at = [&](const Voxel& offset) -> Evidence& {
      return around[13 + offset.dot(Voxel(1, 3, 9))];
    };
    for_each_in({-Voxel::Ones(), Voxel::Ones()},
                [&](const Voxel& offset) { at(offset) = map_.evidence(voxel + offset); });
    for (int own = 0; own < 8; ++own) {
      unsigned occupied = 0;
      unsigned free = 0;
      for (int corner = 0; corner < 8; ++corner) {
        const Evidence evidence = at(corner_offset(corner) - corner_offset(own));
        occupied |= (evidence > 0 ? 1U : 0U) << corner;
        free |= (evidence < 0 ? 1U : 0U) << corner;
      }
      if (std::countr_zero(occupied) != own) continue;
      for (const Polygon& polygon : cases_[occupied]) {
        if (std::ranges::any_of(polygon, [&](int edge) { return (free >> edge % 8 & 1) != 0; }))
          add(polygon, voxel - corner_offset(own));
      }
    }
  }

  Isosurface surface;

 private:
  void add(const Polygon& polygon, const Voxel& cube) {
    const auto vertex = [&](size_t i) {
      return vertex_between(cube + corner_offset(polygon[i] / 8),
                            cube + corner_offset(polygon[i] % 8));
    };
    for (size_t i = 2; i < polygon.size(); ++i)
      surface.triangles.push_back({vertex(0), vertex(i - 1), vertex(i)});
  }

  uint32_t vertex_between(const Voxel& inside, const Voxel& outside) {
    const auto [entry, is_new] = numbers_.emplace(inside + outside, surface.vertices.size());
    if (!is_new) return entry->second;
    Vector3 vertex = (map_.centre_of(inside) + map_.centre_of(outside)) / 2;
    if (const std::optional<Plane> plane = map_.plane_near(vertex)) {
      const double above = plane->normal.dot(vertex - plane->point);
      if (std::abs(above) < 1.5 * map_.resolution()) vertex -= above * plane->normal;
    }
    surface.vertices.push_back(vertex);
    return entry->second;
  }

  const Octree& map_;
  std::array<std::vector<Polygon>, 256> cases_;
  std::unordered_map<Voxel, uint32_t, VoxelHash> numbers_;  // by the sum of an edge's two voxels
};

}  // namespace

Isosurface isosurface_of(const Octree& map) {
  CubeMarcher marcher(map);
  map.for_each_cube([&](const Voxel& corner, int size, Evidence evidence) {
    if (evidence <= 0) return;
    for_each_in({Voxel::Zero(), Voxel::Constant(size - 1)}, [&](const Voxel& offset) {
      if (offset.minCoeff() == 0 || offset.maxCoeff() == size - 1)
        marcher.march_around(corner + offset);
    });
  });
  return std::move(marcher.surface);
}

}  // namespace cenote
