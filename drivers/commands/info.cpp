#include <fmt/core.h>

#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/drivers/bags/bag_log.hpp"
#include "cenote/drivers/bags/open_log.hpp"
#include "cenote/drivers/checks/check_log.hpp"
#include "cenote/drivers/checks/world_check.hpp"
#include "cenote/drivers/commands/commands.hpp"
#include "cenote/drivers/files/cloud_file.hpp"
#include "cenote/drivers/files/depth_png.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/files/g2o_file.hpp"
#include "cenote/drivers/files/mesh_file.hpp"
#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/files/sonar_table.hpp"
#include "cenote/drivers/runs/log_plan.hpp"
#include "cenote/drivers/teams/local_team.hpp"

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

Facts describe_mesh(const FilePath& path, const InputConfig& input) {
  const Mesh mesh = checked_world(read_mesh(path), path, input);
  return with_bounds(
      {{"format", extension_of(path).substr(1)}, {"triangles", mesh.triangles.size()}},
      mesh.bounds());
}

Facts describe_cloud(const FilePath& path, const InputConfig& input) {
  const Cloud cloud = read_cloud(path, input.bin_floats);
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

// Reading the last frame passes all of the odometry, and so finds its jumps.
Facts describe_log(Log& log) {
  announce(log, check_log(log));
  const Frame first = log.frame(0);
  const Frame last = log.frame(log.size() - 1);
  Facts facts{{"format", log.format()},
              {"scans", log.has_scans ? log.size() : 0},
              {"duration_s", last.time - first.time},
              {"has_odometry", first.odometry_from_body || last.odometry_from_body},
              {"points_in_first_scan", first.scan.hits.size()}};
  if (!log.tables.empty()) facts.emplace_back("tables", log.tables);
  return facts;
}

// A bag that will not replay as it stands is still worth describing.
Facts describe_bag(const FilePath& path, const LogOptions& options) {
  Bag bag(path);
  Facts facts{{"format", bag.format()}, {"scans", 0}};
  Facts topics;
  for (const Topic& topic : bag.topics())
    topics.emplace_back(topic.name, fmt::format("{} {}", topic.count, topic.type));
  std::unique_ptr<Log> log;
  try {
    log = options.poses.empty() ? open_bag_log(std::move(bag), options) : open_log(path, options);
  } catch (const InputError& error) {
    if (!options.topics.empty() || !options.poses.empty()) throw;
    warn(error.what());
  }
  if (log) facts = describe_log(*log);
  facts.emplace_back("topics", topics);
  return facts;
}

Facts describe_state(const FilePath& path) {
  SavedRun saved(path);
  Facts facts{{"format", std::string("state")},
              {"version", saved.rest().version()},
              {"command", saved.record().command},
              {"has_ended", saved.record().has_ended}};
  if (saved.record().is_of_team()) {
    append(facts, LocalTeam(saved).facts());
    return facts;
  }
  const Slam slam = saved.load_slam(saved.settings().slam);
  append(facts, {{"scans", saved.record().update_ms.size()},
                 {"segments", slam.segment_count()},
                 {"loop_closures", slam.loop_closure_count()},
                 {"resolution", slam.config().resolution}});
  return facts;
}

Facts describe_depth_image(const FilePath& path) {
  const DepthImage image = read_depth_png(path, 1);
  return {{"format", std::string("depth png")},
          {"width", image.width},
          {"height", image.depths.size() / image.width},
          {"points", std::ranges::count_if(image.depths, [](float depth) { return depth > 0; })}};
}

// Poses and points both come as plain tables.
Facts describe_table(const FilePath& path, const LogOptions& options) {
  if (path.filename() == "depth.txt")
    return describe_log(*open_log(absolute(path).parent_path(), options));
  if (is_sonar_table(path)) return describe_log(*open_log(path, options));
  const NumberTable table = read_number_table(path, 3);
  if (table.rows() == 4 && table.columns == 4 &&
      std::ranges::equal(table.row(3), std::array{0, 0, 0, 1}))
    return {{"format", std::string("transform")},
            {"translation", Fact::Numbers{table.row(0)[3], table.row(1)[3], table.row(2)[3]}}};
  return holds_poses(table) ? describe_poses(path) : describe_cloud(path, options.input);
}

Facts describe_graph(const FilePath& path) {
  const G2oGraph file = read_g2o({&path, 1});
  return {{"format", std::string("g2o")},
          {"dimensions", file.graph.motion == Motion::planar ? 2 : 3},
          {"poses", file.ids.size()},
          {"constraints", file.graph.constraints.size()},
          {"chi2", chi2_of(file.graph)}};
}

Facts describe(const FilePath& path, const LogOptions& options) {
  if (is_directory(path) && exists(path / "summary.json")) {
    Facts facts{{"format", std::string("run")}};
    append(facts, read_facts(path / "summary.json"));
    return facts;
  }
  if (is_directory(path) ? exists(path / kStateName) : extension_of(path) == ".cenote")
    return describe_state(path);
  if (is_bag(path)) return describe_bag(path, options);
  if (is_directory(path)) return describe_log(*open_log(path, options));
  if (is_octomap_file(path)) return describe_map(path);
  if (is_mesh_file(path)) return describe_mesh(path, options.input);
  if (is_cloud_file(path)) return describe_cloud(path, options.input);
  const std::string extension = extension_of(path);
  if (extension == ".g2o") return describe_graph(path);
  if (extension == ".relations")
    return {{"format", std::string("relations")}, {"relations", read_relations(path).size()}};
  if (std::ranges::count(std::array{".clf", ".log", ".gz", ".bz2"}, extension) > 0)
    return describe_log(*open_log(path, options));
  if (extension == ".png") return describe_depth_image(path);
  if (extension == ".pose") {
    const Vector3 position = read_3dtk_pose(path).translation();
    return {{"format", std::string("3dtk pose")},
            {"translation", Fact::Numbers(position.begin(), position.end())}};
  }
  if (extension == ".txt" || extension == ".csv") return describe_table(path, options);
  if (extension == ".tum" || extension == ".kitti" || extension == ".tsv")
    return describe_poses(path);
  throw InputError(
      path, "is not a map, mesh, point cloud, pose table, graph, log or run that Cenote reads");
}

}  // namespace

Facts describe_input(const Request& request) {
  const FilePath path = request.inputs.front();
  Settings settings = settings_from(request);
  if (settings.replay.odometry.empty() && settings.replay.poses.empty() &&
      !exists(path / "summary.json"))
    settings.replay.odometry = odometry_beside(path, log_options_of(settings));
  Facts facts = describe(path, log_options_of(settings));
  if (std::ranges::count(facts, "warnings", &Fact::key) == 0) append(facts, diagnostics());
  return facts;
}

}  // namespace cenote
