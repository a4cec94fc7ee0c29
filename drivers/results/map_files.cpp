#include "cenote/drivers/results/map_files.hpp"

#include <fmt/core.h>
#include <tbb/task_group.h>

#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/files/geometry_writer.hpp"
#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/octree/internal/plane_fit.hpp"

namespace cenote {

Facts write_map_files(const FilePath& folder, const Scene& scene, const std::string& caption,
                      const Reporter* reporter) {
  Vector3 origin;
  // The picture takes longest and cannot be shared out, so it starts first.
  tbb::task_group others;
  others.run([&] { origin = write_octomap(folder / "map.bt", scene.map); });
  if (reporter != nullptr)
    others.run([&] { write_file(folder / "report.html", reporter->page(scene)); });
  others.run([&] { write_points(folder / "map.ply", surface_points(scene.map)); });
  others.run_and_wait([&] {
    if (reporter != nullptr)
      write_file(folder / "map.png",
                 reporter->picture(scene.map, scene.tracks, scene.title, caption));
  });
  if (origin.isZero()) return {};
  warn(fmt::format("OctoMap cannot reach this far out, so map.bt has its origin at {},{},{}",
                   origin.x(), origin.y(), origin.z()));
  return {{"map_bt_origin", list_of(origin)}};
}

}  // namespace cenote
