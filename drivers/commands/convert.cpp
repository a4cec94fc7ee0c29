#include <fmt/core.h>

#include "cenote/drivers/checks/cloud_check.hpp"
#include "cenote/drivers/commands/commands.hpp"
#include "cenote/drivers/commands/map_input.hpp"
#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/drivers/files/geometry_writer.hpp"
#include "cenote/drivers/files/grid_map_file.hpp"
#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/octree/internal/plane_fit.hpp"

namespace cenote {
namespace {

enum class Product { octomap, points, mesh, grid };

Product product_of(const FilePath& out, bool wants_mesh) {
  const std::map<std::string, Product> products{
      {".bt", Product::octomap},
      {".ot", Product::octomap},
      {".pcd", Product::points},
      {".xyz", Product::points},
      {".ply", wants_mesh ? Product::mesh : Product::points},
      {".obj", Product::mesh},
      {".stl", Product::mesh},
      {".pgm", Product::grid},
      {".yaml", Product::grid}};
  const auto found = products.find(extension_of(out));
  if (found == products.end())
    throw InputError(out, "expected .bt, .ot, .pcd, .ply, .xyz, .obj, .stl, .pgm or .yaml");
  if (wants_mesh && found->second != Product::mesh)
    throw InputError("--mesh", "a mesh goes in .ply, .obj or .stl");
  return found->second;
}

Octree map_of_scans(const FilePath& path, const Settings& settings) {
  std::vector<Frame> frames;
  std::vector<bool> clears;
  for (Cloud& scan : read_scans(path, settings.input.bin_floats)) {
    CheckedCloud checked = check_cloud(std::move(scan), path, settings.input);
    frames.push_back(std::move(checked.frame));
    clears.push_back(checked.is_one_scan);
  }
  const SlamConfig config = with_defaults_from(settings.slam, frames);
  Octree map(config.resolution);
  for (size_t i = 0; i < frames.size(); ++i) {
    const Pose& map_from_sensor = frames[i].body_from_sensor;
    if (clears[i]) {
      map.insert(frames[i].scan, map_from_sensor, config.max_range);
      continue;
    }
    for (const Point& hit : frames[i].scan.hits)
      map.fill(map.voxel_at(map_from_sensor * hit.cast<double>()), 1, kSurelyOccupied);
  }
  return map;
}

Facts write_cloud_of(const FilePath& out, const std::vector<Vector3>& points) {
  write_points(out, points);
  return {{"points", points.size()}};
}

Facts write_grid(const FilePath& out, const Octree& map, const std::vector<double>& heights,
                 const Request& request) {
  const bool names_image = extension_of(out) == ".pgm";
  const FilePath other = FilePath(out).replace_extension(names_image ? ".yaml" : ".pgm");
  require_vacant(other, request);
  const HeightBand band = heights.empty() ? middle_band(map) : HeightBand{heights[0], heights[1]};
  write_grid_map(names_image ? out : other, names_image ? other : out, map, band);
  return {{"band", Fact::Numbers{band.lowest, band.highest}}};
}

Facts write_map(const FilePath& out, const Octree& map) {
  const Vector3 origin = write_octomap(out, map);
  const MapStatistics statistics = map.statistics();
  return {{"occupied_voxels", statistics.occupied_voxels},
          {"free_voxels", statistics.free_voxels},
          {"origin", Fact::Numbers(origin.begin(), origin.end())}};
}

Facts write_mesh_of(const FilePath& out, const Octree& map) {
  const Isosurface mesh = isosurface_of(map);
  if (mesh.triangles.empty())
    throw InputError(out, "would be empty, since no obstacle in the map borders free space");
  write_mesh(out, mesh);
  return {{"vertices", mesh.vertices.size()}, {"triangles", mesh.triangles.size()}};
}

Facts convert(const FilePath& in, const FilePath& out, const Request& request) {
  const Settings settings = settings_from(request);
  const std::vector<double>& band = settings.convert.band;
  const Product product = product_of(out, settings.convert.mesh);
  if (!band.empty() && product != Product::grid)
    throw InputError("--band", "only applies to .pgm and .yaml");
  if (!band.empty() && (band.size() != 2 || band[0] > band[1]))
    throw InputError("--band", "expected the lower and the upper height");
  require_vacant(out, request);

  const bool is_map = is_directory(in) || is_map_file(in);
  if (!is_map && product == Product::points)
    return write_cloud_of(out, read_cloud(in, settings.input.bin_floats).points);
  const Octree map = is_map ? read_map(in) : map_of_scans(in, settings);
  if (settings.slam.resolution != 0 && settings.slam.resolution != map.resolution())
    throw InputError("--resolution",
                     fmt::format("a map keeps its own, which is {:g} m", map.resolution()));
  Facts facts = product == Product::octomap  ? write_map(out, map)
                : product == Product::points ? write_cloud_of(out, surface_points(map))
                : product == Product::mesh   ? write_mesh_of(out, map)
                                             : write_grid(out, map, band, request);
  facts.emplace_back("resolution", map.resolution());
  return facts;
}

}  // namespace

Facts convert_map(const Request& request) {
  Facts facts = convert(request.inputs[0], request.inputs[1], request);
  facts.emplace_back("out", request.inputs[1]);
  return facts;
}

}  // namespace cenote
