#include "cenote/drivers/sim/buildings.hpp"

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

Mesh make_figure_eight() {
  Mesh mesh;
  add_block(mesh, {-16, -1.2F, 0}, {16, 16.8F, 2.4F});
  add_block(mesh, {-13.6F, 1.2F, 0}, {-1.2F, 14.4F, 2.4F});
  add_block(mesh, {1.2F, 1.2F, 0}, {13.6F, 14.4F, 2.4F});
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

}  // namespace cenote
