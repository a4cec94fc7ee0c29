#include "cenote/drivers/sim/boulder_field.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"

namespace cenote {
namespace {

constexpr double kHalfField = 30;  // m

double ground_height(double x, double y) {
  return 0.2 * std::sin(x / 9) * std::cos(y / 7) + 0.1 * std::sin((x + 2 * y) / 11);
}

template <typename Surface>
void add_sheet(Mesh& mesh, uint32_t rows, uint32_t columns, Surface&& point_at) {
  for (uint32_t row = 0; row <= rows; ++row) {
    for (uint32_t column = 0; column <= columns; ++column) {
      const auto last = static_cast<uint32_t>(mesh.vertices.size());
      const Vector3 point = point_at(1.0 * row / rows, 1.0 * column / columns);
      mesh.vertices.emplace_back(point.cast<float>());
      if (row == 0 || column == 0) continue;
      mesh.triangles.push_back({last, last - 1, last - columns - 1});
      mesh.triangles.push_back({last - 1, last - columns - 2, last - columns - 1});
    }
  }
}

// A lumpy dome, whose rim is sunk into the ground.
void add_boulder(Mesh& mesh, const Vector3& centre, double radius, Random& random) {
  const Vector3 axes(radius, radius * random.uniform(0.8, 1), radius * random.uniform(1, 1.4));
  const Pose pose = level_pose(centre, random.uniform(-kPi, kPi));
  std::array<Vector3, 4> ripples;
  for (Vector3& ripple : ripples) {
    for (double& part : ripple) part = random.uniform(-4, 4);
  }
  add_sheet(mesh, 8, 16, [&](double down, double round) {
    const double polar = 0.6 * kPi * down;
    const Vector3 direction(std::sin(polar) * std::cos(2 * kPi * round),
                            std::sin(polar) * std::sin(2 * kPi * round), std::cos(polar));
    double swell = 1;
    for (const Vector3& ripple : ripples) swell += 0.05 * std::sin(ripple.dot(direction));
    return Vector3(pose * (swell * direction.cwiseProduct(axes)));
  });
}

}  // namespace

Mesh make_boulder_field(uint64_t seed) {
  constexpr size_t kBoulders = 80;
  constexpr double kLeastSpacing = 3.5;  // m between centres, which lets a rover through
  Mesh mesh;
  add_sheet(mesh, 60, 60, [](double across, double along) {
    const double x = kHalfField * (2 * along - 1);
    const double y = kHalfField * (2 * across - 1);
    return Vector3(x, y, ground_height(x, y));
  });
  Random random(seed, Stream::cave);
  for (std::vector<Vector3> taken{Vector3::Zero()}; taken.size() <= kBoulders;) {
    Vector3 centre;
    for (double& part : centre.head<2>()) part = random.uniform(2 - kHalfField, kHalfField - 2);
    centre.z() = ground_height(centre.x(), centre.y());
    const auto is_near = [&](const Vector3& other) {
      return (other - centre).norm() < kLeastSpacing;
    };
    if (std::ranges::any_of(taken, is_near)) continue;
    taken.push_back(centre);
    add_boulder(mesh, centre, random.uniform(0.25, 1), random);
  }
  mesh.vertices.emplace_back(0, 0, 25);
  return mesh;
}

}  // namespace cenote
