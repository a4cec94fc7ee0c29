#include "cenote/drivers/sim/buildings.hpp"

#include <algorithm>
#include "cenote/core/internal/random.hpp"

namespace cenote {
namespace {

// A block whose top may slope along x, from `west_top` to `east_top`.
void add_wedge(Mesh& mesh, const Point& low, float east, float north, float west_top,
               float east_top) {
  const auto first = static_cast<uint32_t>(mesh.vertices.size());
  for (int corner = 0; corner < 8; ++corner) {
    const bool is_east = (corner & 1) != 0;
    const float top = is_east ? east_top : west_top;
    mesh.vertices.emplace_back(is_east ? east : low.x(), (corner & 2) != 0 ? north : low.y(),
                               (corner & 4) != 0 ? top : low.z());
  }
  constexpr std::array<std::array<uint32_t, 4>, 6> kFaces{
      {{0, 1, 3, 2}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 3, 7, 6}, {0, 2, 6, 4}, {1, 3, 7, 5}}};
  for (const auto& [a, b, c, d] : kFaces) {
    mesh.triangles.push_back({first + a, first + b, first + c});
    mesh.triangles.push_back({first + a, first + c, first + d});
  }
}

void add_block(Mesh& mesh, const Point& low, const Point& high) {
  add_wedge(mesh, low, high.x(), high.y(), high.z(), high.z());
}

}  // namespace

Mesh mesh_of_boxes(const std::vector<Box>& boxes) {
  Mesh mesh;
  for (const Box& box : boxes) add_block(mesh, box.min().cast<float>(), box.max().cast<float>());
  return mesh;
}

Mesh make_figure_eight() {
  Mesh mesh;
  add_block(mesh, {-16, -1.2F, 0}, {16, 16.8F, 2.4F});
  add_block(mesh, {-13.6F, 1.2F, 0}, {-1.2F, 14.4F, 2.4F});
  add_block(mesh, {1.2F, 1.2F, 0}, {13.6F, 14.4F, 2.4F});
  return mesh;
}

Mesh make_gallery() {
  constexpr float kRoof = 2.6F;
  Mesh mesh;
  add_block(mesh, {-8, -4, 0}, {48, 4, kRoof});
  for (const float x : {8.0F, 26.0F}) {
    add_block(mesh, {x, -4, 0}, {x + 0.2F, -0.7F, kRoof});
    add_block(mesh, {x, 0.7F, 0}, {x + 0.2F, 4, kRoof});
  }
  for (const float x : {-4.0F, 13.0F, 34.0F}) add_block(mesh, {x, 3, 0}, {x + 0.4F, 3.4F, kRoof});
  for (const float x : {3.0F, 20.0F, 41.0F}) add_block(mesh, {x, -3.4F, 0}, {x + 0.4F, -3, kRoof});
  return mesh;
}

Mesh make_garage() {
  constexpr float kDeck = 2.6F;
  constexpr float kUnderside = 2.3F;
  constexpr float kRoof = 4.9F;
  Mesh mesh;
  add_block(mesh, {-12, -9, 0}, {12, 9, kRoof});
  add_wedge(mesh, {-7, -9, 0}, 4, -5.5F, 0, kDeck);
  add_wedge(mesh, {-4, 5.5F, 0}, 7, 9, kDeck, 0);
  const auto add_deck = [&](float west, float south, float east, float north) {
    add_block(mesh, {west, south, kUnderside}, {east, north, kDeck});
  };
  add_deck(4, -9, 12, -5.5F);
  add_deck(-12, 5.5F, -4, 9);
  add_deck(-12, -5.5F, -2, 5.5F);
  add_deck(2, -5.5F, 12, 5.5F);
  add_deck(-2, -5.5F, 2, -1.5F);
  add_deck(-2, 1.5F, 2, 5.5F);
  for (const float x : {-7.5F, 7.0F}) {
    for (const float y : {-3.0F, 2.5F}) add_block(mesh, {x, y, 0}, {x + 0.5F, y + 0.5F, kRoof});
  }
  add_block(mesh, {9.5F, -9, 0}, {12, 2, 0.08F});
  add_block(mesh, {-1.5F, -1, 0}, {1.5F, 1, 0.3F});
  add_block(mesh, {-12, -5.5F, kDeck}, {-9.5F, -1, kDeck + 1.4F});
  return mesh;
}

Mesh make_tunnel() {
  Mesh mesh;
  add_block(mesh, {-6, -4, 0}, {86, 4, 3});
  add_block(mesh, {0, -4, 0}, {80, -1.5F, 3});
  add_block(mesh, {0, 1.5F, 0}, {80, 4, 3});
  add_block(mesh, {-5, 2, 0}, {-3.5F, 3, 1.5F});
  add_block(mesh, {82, -3.5F, 0}, {83, -2, 3});
  return mesh;
}

Mesh make_warehouse() {
  constexpr float kHeight = 3.5F;
  Mesh mesh;
  add_block(mesh, {-4, -1, 0}, {28, 19, kHeight});
  for (int rack = 0; rack < 6; ++rack) {
    const float south = 1 + 3 * static_cast<float>(rack);
    add_block(mesh, {0, south + 0.2F, 0}, {24, south + 0.8F, kHeight});
    for (int post = 0; post <= 8; ++post) {
      const float x = 3 * static_cast<float>(post);
      add_block(mesh, {x - 0.15F, south, 0}, {x + 0.15F, south + 1, kHeight});
    }
  }
  return mesh;
}

Mesh make_hall() {
  constexpr float kHeight = 4;
  Mesh mesh;
  add_block(mesh, {-20, -12, 0}, {20, 12, kHeight});
  for (const float x : {-12.0F, -4.0F, 4.0F, 12.0F}) {
    for (const float y : {-4.0F, 4.0F})
      add_block(mesh, {x - 0.3F, y - 0.3F, 0}, {x + 0.3F, y + 0.3F, kHeight});
  }
  return mesh;
}

Mesh make_rooms(uint64_t seed) {
  constexpr float kWall = 0.15F;
  constexpr float kPassage = 1.4F;  // m left around everything that stands on the floor
  Random random(seed, Stream::rooms);
  const auto draw = [&](float low, float high) {
    return static_cast<float>(random.uniform(low, high));
  };
  const Point low{-draw(1.2F, 3), -draw(1.2F, 3), 0};
  const Point high{draw(8, 12), draw(6, 8), draw(2.2F, 3.4F)};
  Mesh mesh;
  add_block(mesh, low, high);

  // A wall across `axis`, from `from` to `to` along the other axis, with a door in it.
  std::vector<Eigen::AlignedBox3f> taken{{Point(-0.8F, -0.8F, 0), Point(0.8F, 0.8F, 1)}};
  const auto add_wall = [&](int axis, float place, float from, float to) {
    const auto corner = [&](float across, float along, float z) {
      return axis == 0 ? Point(across, along, z) : Point(along, across, z);
    };
    const float width = draw(1.2F, 2);
    const float door = draw(from + 0.3F, to - width - 0.3F);
    add_block(mesh, corner(place, from, 0), corner(place + kWall, door, high.z()));
    add_block(mesh, corner(place, door + width, 0), corner(place + kWall, to, high.z()));
    add_block(mesh, corner(place, door, draw(1.9F, 2.15F)),
              corner(place + kWall, door + width, high.z()));
    taken.emplace_back(corner(place, from, 0), corner(place + kWall, to, 1));
  };
  const float x = draw(2.5F, high.x() - 3.5F);
  const float y = draw(2, high.y() - 3);
  add_wall(0, x, low.y(), y);
  add_wall(0, x, y, high.y());
  add_wall(1, y, x + kWall, high.x());
  if (random.uniform() < 0.5) add_wall(1, y, low.x(), x);

  for (int attempt = 0; attempt < 30; ++attempt) {
    const Point corner{draw(low.x(), high.x() - 1), draw(low.y(), high.y() - 1), 0};
    const Point size{draw(0.3F, 1), draw(0.3F, 1), high.z()};
    const Eigen::AlignedBox3f plot(corner, corner + size);
    if (std::ranges::any_of(
            taken, [&](const auto& other) { return other.exteriorDistance(plot) < kPassage; }))
      continue;
    taken.push_back(plot);
    const size_t kind = random.index(3);  // a pillar, a crate or something that hangs
    add_block(mesh, {corner.x(), corner.y(), kind == 2 ? draw(1.2F, 1.8F) : 0},
              {plot.max().x(), plot.max().y(), kind == 1 ? draw(0.5F, 1.2F) : high.z()});
  }
  return mesh;
}

}  // namespace cenote
