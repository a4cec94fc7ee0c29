#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/drivers/files/g2o_file.hpp"
#include "cenote/drivers/files/log.hpp"
#include "cenote/drivers/files/mesh_file.hpp"
#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/tools/cli/exit_status.hpp"
#include "cenote/tools/cli/facts.hpp"
#include "cenote/tools/cli/request.hpp"

namespace cenote {
namespace {

Facts with_bounds(Facts facts, const Box& box) {
  if (box.isEmpty()) return facts;
  facts.emplace_back("min", Fact::Numbers(box.min().begin(), box.min().end()));
  facts.emplace_back("max", Fact::Numbers(box.max().begin(), box.max().end()));
  return facts;
}

Facts describe_map(const FilePath& path) {
  const Octree map = read_octomap(path);
  const MapStatistics statistics = map.statistics();
  Box box;
  map.for_each_cube([&](const Voxel& corner, int size, Evidence) {
    box.extend(corner.cast<double>() * map.resolution());
    box.extend((corner + Voxel::Constant(size)).cast<double>() * map.resolution());
  });
  return with_bounds({{"format", extension_of(path).substr(1)},
                      {"resolution", map.resolution()},
                      {"occupied_voxels", statistics.occupied_voxels},
                      {"free_voxels", statistics.free_voxels}},
                     box);
}

Facts describe_mesh(const FilePath& path) {
  const Mesh mesh = read_mesh(path);
  return with_bounds(
      {{"format", extension_of(path).substr(1)}, {"triangles", mesh.triangles.size()}},
      mesh.bounds());
}

Facts describe_cloud(const FilePath& path) {
  const Cloud cloud = read_cloud(path);
  Box box;
  for (const Vector3& point : cloud.points) box.extend(point);
  return with_bounds({{"format", extension_of(path).substr(1)}, {"points", cloud.points.size()}},
                     box);
}

Facts describe_poses(const FilePath& path) {
  const PoseFile file = read_poses(path);
  Facts facts{{"format", std::string(file.has_times ? "tum" : "kitti")},
              {"poses", file.poses.size()},
              {"path_m", path_length(file.poses)}};
  if (file.has_times)
    facts.emplace_back("duration_s", file.poses.back().time - file.poses.front().time);
  Box box;
  for (const StampedPose& stamped : file.poses) box.extend(stamped.pose.translation());
  return with_bounds(facts, box);
}

Facts describe_log(const FilePath& path) {
  const auto log = open_log(path);
  const Frame first = log->frame(0);
  return {{"format", log->format()},
          {"scans", log->size()},
          {"duration_s", log->frame(log->size() - 1).time - first.time},
          {"has_odometry", first.odometry_from_body.has_value()},
          {"points_in_first_scan", first.scan.hits.size()}};
}

Facts describe_graph(const FilePath& path) {
  const G2oGraph file = read_g2o({&path, 1});
  return {{"format", std::string("g2o")},
          {"dimensions", file.graph.motion == Motion::planar ? 2 : 3},
          {"poses", file.ids.size()},
          {"constraints", file.graph.constraints.size()},
          {"chi2", chi2_of(file.graph)}};
}

Facts describe(const FilePath& path) {
  if (is_directory(path) && exists(path / "summary.json")) {
    Facts facts{{"format", std::string("run")}};
    append(facts, read_facts(path / "summary.json"));
    return facts;
  }
  if (is_directory(path)) return describe_log(path);
  require_file(path);
  if (is_octomap_file(path)) return describe_map(path);
  if (is_mesh_file(path)) return describe_mesh(path);
  if (is_cloud_file(path)) return describe_cloud(path);
  const std::string extension = extension_of(path);
  if (extension == ".g2o") return describe_graph(path);
  if (extension == ".relations")
    return {{"format", std::string("relations")}, {"relations", read_relations(path).size()}};
  if (std::ranges::count(std::array{".clf", ".log", ".gz", ".bz2"}, extension) > 0)
    return describe_log(path);
  const std::array pose_extensions{".tum", ".kitti", ".txt", ".csv", ".tsv"};
  if (std::ranges::count(pose_extensions, extension) > 0) return describe_poses(path);
  throw InputError(
      path, "is not a map, mesh, point cloud, pose table, graph, log or run that Cenote reads");
}

}  // namespace

int info_command(const Request& request) {
  print(describe(request.inputs.front()), request.json);
  return kExitDone;
}

}  // namespace cenote
