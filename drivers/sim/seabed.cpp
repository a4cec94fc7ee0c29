#include "cenote/drivers/sim/seabed.hpp"

#include "cenote/core/error.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"

namespace cenote {

Mesh make_seabed(uint64_t seed) {
  constexpr uint32_t kPosts = 251;  // along a side
  constexpr double kSpacing = 2;    // m
  constexpr double kHalfSide = kSpacing * (kPosts - 1) / 2;
  constexpr double kDepth = 30;
  struct Mound {
    Eigen::Vector2d centre;
    double radius;
    double height;
  };
  Random random(seed, Stream::cave);
  std::array<Mound, 20> mounds;
  for (Mound& mound : mounds) {
    for (double& part : mound.centre) part = random.uniform(-kHalfSide, kHalfSide);
    mound.radius = random.uniform(5, 9);
    mound.height = random.uniform(2, 5);
  }
  Mesh mesh;
  for (uint32_t row = 0; row < kPosts; ++row) {
    for (uint32_t column = 0; column < kPosts; ++column) {
      Vector3 post(column * kSpacing - kHalfSide, row * kSpacing - kHalfSide, -kDepth);
      for (const auto& [centre, radius, height] : mounds)
        post.z() += height * std::exp(-(post.head<2>() - centre).squaredNorm() / square(radius));
      const auto last = static_cast<uint32_t>(mesh.vertices.size());
      mesh.vertices.emplace_back(post.cast<float>());
      if (row == 0 || column == 0) continue;
      mesh.triangles.push_back({last, last - 1, last - kPosts});
      mesh.triangles.push_back({last - 1, last - kPosts - 1, last - kPosts});
    }
  }
  mesh.vertices.emplace_back(0, 0, 0);  // Raises the bounds to the surface.
  return mesh;
}

Octree chart_of(const World& world, double resolution, uint64_t seed) {
  constexpr double kSoundingNoise = 0.1;  // m
  constexpr double kMostSoundings = 2e7;
  const Box box = grown(world.bounds(), -resolution / 4);
  if (box.sizes().head<2>().prod() / square(resolution) > kMostSoundings)
    throw InputError("--prior chart", "this world is too large to chart with such small voxels");
  Octree chart(resolution);
  Random random(seed, Stream::sensor);
  const Points down{-Point::UnitZ()};
  const Voxel first = chart.voxel_at(box.min());
  const Voxel last = chart.voxel_at(box.max());
  for (Voxel voxel = last; voxel.y() >= first.y(); --voxel.y()) {
    for (voxel.x() = last.x(); voxel.x() >= first.x(); --voxel.x()) {
      Vector3 ship = chart.centre_of(voxel);
      ship.z() = box.max().z();
      const double depth = world.cast(ship, down, 2 * box.sizes().z()).front();
      if (depth < resolution || std::isinf(depth)) continue;
      const Scan sounding{{down[0] * static_cast<float>(depth + kSoundingNoise * random.normal())},
                          {}};
      chart.insert(sounding, level_pose(ship, 0));
      chart.insert_surface(sounding.hits, level_pose(ship, 0));
    }
  }
  return chart;
}

}  // namespace cenote
