#include "cenote/drivers/results/run_folder.hpp"

#include <unistd.h>

#include <ctime>

#include <fmt/core.h>

#include "cenote/core/error.hpp"

namespace cenote {
namespace {

constexpr std::array kUsualFiles{"summary.json", "trajectory.tum", "config.toml",
                                 "map.png",      "report.html",    kStateName};
constexpr std::array kExtraFiles{"map.bt",           "map.ply",
                                 "closures.csv",     "truth.tum",
                                 "odometry.tum",     "map_samples.csv",
                                 "decisions.csv",    "frontiers.csv",
                                 "localization.csv", "entropy.csv",
                                 "entropy.png",      "entropy_slice.png",
                                 "submaps.csv",      "matches.csv",
                                 "map.las",          "trajectory.geojson",
                                 "fix_switches.csv", "landmark_covariance.csv",
                                 "goals.csv",        "changes.csv",
                                 "coverage.csv"};

FilePath new_folder_name(const std::string& command) {
  const std::time_t now = std::time(nullptr);
  std::array<char, 32> stamp{};
  std::strftime(stamp.data(), stamp.size(), "%Y%m%d-%H%M%S", std::localtime(&now));
  const std::string name = fmt::format("runs/{}-{}", command, stamp.data());
  FilePath folder = name;
  for (int number = 2; exists(folder); ++number) folder = fmt::format("{}-{}", name, number);
  return folder;
}

}  // namespace

std::string lasting_path(const std::string& path) {
  return path.empty() ? path
                      : std::filesystem::weakly_canonical(std::filesystem::absolute(path)).string();
}

void require_vacant(const FilePath& path, const Request& request) {
  if (!request.force && exists(path))
    throw InputError(path, "already exists; pass --force to replace it");
  if (!is_directory(absolute(path).parent_path()))
    throw InputError(path, "its folder does not exist");
}

FilePath claimed_folder(const Request& request, const std::string& command,
                        const FilePath& resumed) {
  FilePath folder = !request.out.empty() ? FilePath(request.out)
                    : !resumed.empty()   ? resumed
                                         : new_folder_name(command);
  std::error_code error;
  create_directories(folder, error);
  if (error) throw InputError(folder, "cannot be the output folder: " + error.message());
  if (access(folder.c_str(), W_OK) != 0) throw InputError(folder, "the folder is not writable");
  if (request.force || equivalent(folder, resumed, error)) return folder;
  const auto check = [&](const std::string& name) {
    if (exists(folder / name))
      throw InputError(folder, "already holds a run (" + name + "); pass --force to replace it");
  };
  std::ranges::for_each(kUsualFiles, check);
  std::ranges::for_each(kExtraFiles, check);
  return folder;
}

void remove_extras(const FilePath& folder) {
  for (const char* name : kExtraFiles) remove(folder / name);
}

}  // namespace cenote
