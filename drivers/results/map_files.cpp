#include "cenote/drivers/results/map_files.hpp"

#include <fmt/core.h>
#include <tbb/task_group.h>

#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/files/geometry_writer.hpp"
#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/results/curve_tables.hpp"
#include "cenote/octree/internal/plane_fit.hpp"

namespace cenote {
namespace {

void write_entropy_table(const FilePath& folder, const Scene& scene) {
  if (scene.growth.empty()) return;
  const Track* longest = &scene.tracks.back();
  for (const Track& track : scene.tracks) {
    if (track.is_teammate && track.poses.size() > longest->poses.size()) longest = &track;
  }
  std::vector<double> times;
  for (const StampedPose& each : longest->poses) times.push_back(each.time);
  std::vector<MapGrowth> growth = scene.growth;
  std::erase_if(growth, [&](const MapGrowth& each) { return each.scan >= times.size(); });
  write_file(folder / "entropy.csv", entropy_table(growth, times));
}

}  // namespace

void write_tracks(const FilePath& folder, const std::vector<Track>& tracks) {
  for (const Track& track : tracks) {
    const FilePath own = track.is_teammate ? folder / track.label : folder;
    create_directories(own);
    const bool is_estimate = track.is_teammate || &track == &tracks.back();
    write_tum(own / (is_estimate ? "trajectory.tum" : track.label + ".tum"), track.poses);
  }
}

Facts write_map_files(const FilePath& folder, const Scene& scene, const std::string& caption,
                      const Reporter* reporter) {
  write_entropy_table(folder, scene);
  Vector3 origin;
  // The picture and OctoMap's file cannot be shared out, so they start first. Each writer needs
  // about twice the memory of the map, so those of a large one take turns.
  constexpr size_t kLargeMapBytes = 50'000'000;
  tbb::task_group others;
  const auto write = [&, is_large = scene.map.memory_bytes() > kLargeMapBytes](const auto& writer) {
    is_large ? writer() : others.run(writer);
  };
  if (reporter != nullptr) {
    write([&] {
      write_file(folder / "map.png",
                 reporter->picture(scene.map, scene.tracks, scene.landmarks, scene.title, caption));
    });
    write([&] { write_file(folder / "report.html", reporter->page(scene)); });
  }
  write([&] { write_points(folder / "map.ply", surface_points(scene.map)); });
  others.run_and_wait([&] { origin = write_octomap(folder / "map.bt", scene.map); });
  if (origin.isZero()) return {};
  warn(fmt::format("OctoMap cannot reach this far out, so map.bt has its origin at {},{},{}",
                   origin.x(), origin.y(), origin.z()));
  return {{"map_bt_origin", list_of(origin)}};
}

}  // namespace cenote
