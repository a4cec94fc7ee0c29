#include "cenote/drivers/files/grid_map_file.hpp"

#include <fmt/core.h>

#include <map>

#include "cenote/core/error.hpp"

namespace cenote {
namespace {

constexpr char kOccupiedGrey = 0;
constexpr char kUnknownGrey = static_cast<char>(205);
constexpr char kFreeGrey = static_cast<char>(254);

}  // namespace

HeightBand middle_band(const Octree& map) {
  std::map<int, double> free_by_layer;
  double all = 0;
  map.for_each_cube([&](const Voxel& corner, int size, Evidence evidence) {
    const double area = evidence < 0 ? 1.0 * size * size : 0;
    for (int z = corner.z(); z < corner.z() + size; ++z) free_by_layer[z] += area;
    all += area * size;
  });
  double below = 0;
  for (const auto& [layer, area] : free_by_layer) {
    if ((below += area) >= all / 2)
      return {(layer - 1.5) * map.resolution(), (layer + 2.5) * map.resolution()};
  }
  return {};
}

GridMap grid_of(const Octree& map, const HeightBand& band) {
  constexpr double kMostCells = 1e9;
  const int lowest = map.voxel_at({0, 0, band.lowest}).z();
  const int highest = map.voxel_at({0, 0, band.highest}).z();
  const auto for_each_square = [&](auto&& visit) {
    map.for_each_cube([&](const Voxel& corner, int size, Evidence evidence) {
      if (corner.z() <= highest && corner.z() + size > lowest)
        visit(Eigen::AlignedBox2i(corner.head<2>(), corner.head<2>().array() + (size - 1)),
              evidence);
    });
  };
  Eigen::AlignedBox2i all;
  for_each_square([&](const Eigen::AlignedBox2i& square, Evidence) { all.extend(square); });
  if (all.isEmpty())
    throw InputError("--band", fmt::format("the map holds nothing from {:g} to {:g} m", band.lowest,
                                           band.highest));
  const Eigen::Vector2i cells = all.sizes().array() + 1;
  if (cells.cast<double>().prod() > kMostCells)
    throw InputError("a 2D map would have over a billion cells");
  GridMap grid{all.min().cast<double>() * map.resolution(), cells,
               std::string(cells.prod(), GridMap::kUnknown)};
  for_each_square([&](const Eigen::AlignedBox2i& square, Evidence evidence) {
    for (int y = square.min().y(); y <= square.max().y(); ++y) {
      for (int x = square.min().x(); x <= square.max().x(); ++x) {
        char& cell =
            grid.cells[static_cast<size_t>(y - all.min().y()) * cells.x() + (x - all.min().x())];
        if (cell != GridMap::kOccupied) cell = evidence > 0 ? GridMap::kOccupied : GridMap::kFree;
      }
    }
  });
  return grid;
}

void write_grid_map(const FilePath& image, const FilePath& yaml, const Octree& map,
                    const HeightBand& band) {
  const GridMap grid = grid_of(map, band);
  const size_t width = grid.size.x();
  std::string bytes = fmt::format("P5\n{} {}\n255\n", width, grid.size.y());
  for (size_t row = grid.size.y(); row-- > 0;) {
    for (const char cell : std::string_view(grid.cells).substr(row * width, width))
      bytes += cell == GridMap::kOccupied ? kOccupiedGrey
               : cell == GridMap::kFree   ? kFreeGrey
                                          : kUnknownGrey;
  }
  write_file(image, bytes);
  write_file(yaml, fmt::format("image: {}\nmode: trinary\nresolution: {}\norigin: [{:.6f}, {:.6f}, "
                               "0.0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n",
                               in_quotes(image.filename().string()), map.resolution(),
                               grid.origin.x(), grid.origin.y()));
}

}  // namespace cenote
