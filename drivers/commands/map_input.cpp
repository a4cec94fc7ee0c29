#include "cenote/drivers/commands/map_input.hpp"

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/drivers/teams/saved_team.hpp"

namespace cenote {

bool is_map_file(const FilePath& path) {
  return is_octomap_file(path) || extension_of(path) == ".cenote";
}

Octree read_map(const FilePath& path) {
  if (!is_directory(path)) require_file(path);
  if (!is_directory(path) && !is_map_file(path))
    throw InputError(path, "is not a .bt or .ot map, a state file or a run's folder");
  if (is_directory(path) && !exists(path / kStateName)) return read_octomap(path / "map.bt");
  if (!is_directory(path) && is_octomap_file(path)) return read_octomap(path);
  SavedRun saved(path);
  if (saved.record().is_of_team()) return joint_map_of(saved);
  Slam slam = saved.load_slam(saved.settings().slam);
  slam.finish();
  return slam.global_map();
}

}  // namespace cenote
