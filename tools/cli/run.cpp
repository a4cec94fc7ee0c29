#include "cenote/tools/cli/run.hpp"

#include <fmt/core.h>
#include <tbb/info.h>
#include <tbb/parallel_invoke.h>
#include <unistd.h>

#include <ctime>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/drivers/files/geometry_writer.hpp"
#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/files/warp_file.hpp"
#include "cenote/octree/internal/plane_fit.hpp"
#include "cenote/segslam/internal/belief.hpp"
#include "cenote/segslam/internal/resumption.hpp"
#include "cenote/tools/cli/settings_text.hpp"

namespace cenote {
namespace {

constexpr std::array kRunFiles{"summary.json", "trajectory.tum",  "config.toml",   "map.bt",
                               "map.ply",      "map.png",         "truth.tum",     "odometry.tum",
                               "closures.csv", "map_samples.csv", "decisions.csv", "frontiers.csv",
                               kStateName};
constexpr size_t kSavedSamples = 20;

FilePath new_folder_name(const std::string& command) {
  const std::time_t now = std::time(nullptr);
  std::array<char, 32> stamp{};
  std::strftime(stamp.data(), stamp.size(), "%Y%m%d-%H%M%S", std::localtime(&now));
  const std::string name = fmt::format("runs/{}-{}", command, stamp.data());
  FilePath folder = name;
  for (int number = 2; exists(folder); ++number) folder = fmt::format("{}-{}", name, number);
  return folder;
}

FilePath claimed_folder(const Request& request, const std::string& command, const SavedRun* saved) {
  const FilePath own = saved != nullptr ? absolute(saved->path()).parent_path() : FilePath();
  FilePath folder = !request.out.empty() ? FilePath(request.out)
                    : saved != nullptr   ? own
                                         : new_folder_name(command);
  std::error_code error;
  create_directories(folder, error);
  if (error) throw InputError(folder, "cannot be the output folder: " + error.message());
  if (access(folder.c_str(), W_OK) != 0) throw InputError(folder, "the folder is not writable");
  for (const std::string name : kRunFiles) {
    if (request.force || !exists(folder / name) ||
        (saved != nullptr && equivalent(folder / kStateName, saved->path(), error)))
      continue;
    throw InputError(folder, "already holds a run (" + name + "); pass --force to replace it");
  }
  return folder;
}

std::string name_of_motion(Motion motion) {
  return std::array{"planar", "gravity", "free"}.at(static_cast<size_t>(motion));
}

std::string closure_table(std::vector<Closure> closures, size_t first_scan) {
  std::ranges::stable_sort(closures, {}, &Closure::scan);
  std::string text = "scan,earlier_scan,distance_m,correction_m,agreement,conflict,verdict\n";
  for (const Closure& closure : closures) {
    text += fmt::format("{},{},{:.3f},{:.3f},{:.3f},{:.3f},{}\n", first_scan + closure.scan,
                        first_scan + closure.earlier_scan,
                        closure.earlier_from_body.translation().norm(), closure.correction,
                        closure.agreement, closure.conflict,
                        closure.refusal.empty() ? "accepted" : "refused: " + closure.refusal);
  }
  return text;
}

}  // namespace

Run::Run(const Request& request, Settings settings, RunRecord record, SavedRun* saved)
    : settings_(std::move(settings)),
      record_(std::move(record)),
      folder_(claimed_folder(request, record_.command, saved)),
      threads_(thread_limit(settings_)),
      slam_(saved != nullptr ? saved->load_slam(settings_.slam) : Slam(settings_.slam)) {
  record_.has_ended = false;
  record_.settings = toml_of(fields_of(settings_));
  if (saved != nullptr) fmt::print(stderr, "resuming after {} scans\n", scans());
  const SlamConfig& slam = settings_.slam;
  fmt::print(stderr, "{:g} m voxels, {:g} m range, {} motion, {} particles\n", slam.resolution,
             slam.max_range, name_of_motion(slam.motion.value()), slam.filter.particles);
}

void Run::begin(std::function<void(Archive&)> own_state) {
  own_state_ = std::move(own_state);
  checkpoint();
  if (checkpoint_failure_) throw *checkpoint_failure_;
  remove(folder_ / "summary.json");  // It marks a run that has ended.
}

void Run::checkpoint() {
  constexpr double kRunningForEachSecondSaving = 50;
  const Stopwatch watch;
  checkpoint_failure_.reset();
  try {
    write_state(folder_ / kStateName, [&](Archive& archive) {
      RunRecord record = record_;
      record.wall_seconds = wall_seconds();
      archive(record);
      Resumption::archive(archive, slam_);
      if (own_state_) own_state_(archive);
    });
  } catch (const std::system_error& error) {
    checkpoint_failure_ = error;
  }
  checkpoint_due_ = wall_.seconds() + std::max(settings_.checkpoint_seconds,
                                               kRunningForEachSecondSaving * watch.seconds());
}

void Run::checkpoint_if_due() {
  if (settings_.checkpoint_seconds == 0 || wall_.seconds() < checkpoint_due_) return;
  const bool had_failed = checkpoint_failure_.has_value();
  checkpoint();
  if (checkpoint_failure_ && !had_failed)
    fmt::print(stderr, "warning: {}; the last checkpoint stands\n", checkpoint_failure_->what());
}

void Run::end(bool has_ended) {
  record_.has_ended = has_ended;
  checkpoint();
  slam_.finish();
}

void Run::update(const Frame& frame) {
  const size_t losses_before = slam_.losses().size();
  const Stopwatch watch;
  slam_.update(frame);
  record_.update_ms.push_back(1e3 * watch.seconds());
  ++record_.next_scan;
  record_.last_time = frame.time;
  if (slam_.losses().size() == losses_before) return;
  fmt::print(stderr, "warning: tracking was lost at scan {}\n",
             record_.first_scan + slam_.losses().back());
}

Facts Run::finish(const std::string& title, const Facts& extra,
                  const std::vector<Track>& references,
                  const std::vector<std::pair<std::string, std::string>>& tables) {
  const Trajectory trajectory = slam_.trajectory();
  write_tum(folder_ / "trajectory.tum", trajectory);
  write_file(folder_ / "config.toml", record_.settings);
  write_file(folder_ / "closures.csv", closure_table(slam_.closures(), record_.first_scan));

  // A run that this one replaces may have left files that this one does not write.
  for (const char* name :
       {"truth.tum", "odometry.tum", "decisions.csv", "frontiers.csv", "map_samples.csv"})
    remove(folder_ / name);
  const std::vector<Warp> warps = Belief(slam_).global_warps(kSavedSamples);
  if (!warps.empty()) write_warps(folder_ / "map_samples.csv", warps);
  for (const auto& [name, text] : tables) write_file(folder_ / name, text);
  for (const Track& track : references) write_tum(folder_ / (track.label + ".tum"), track.poses);

  const Octree map = slam_.global_map();
  std::vector<Track> tracks = references;
  tracks.push_back({"estimate", trajectory});
  const std::string caption = fmt::format("{} scans, {:.0f} m travelled, {:g} m voxels", scans(),
                                          path_length(trajectory), map.resolution());
  Vector3 origin;
  tbb::parallel_invoke(
      [&] { origin = write_octomap(folder_ / "map.bt", map); },
      [&] { write_points(folder_ / "map.ply", surface_points(map)); },
      [&] { write_file(folder_ / "map.png", map_picture(map, tracks, title, caption)); });

  if (slam_.island_count() > 1) {
    fmt::print(
        stderr,
        "warning: the run is in {} parts that never rejoined, and the map holds only the largest\n",
        slam_.island_count());
  }
  Facts summary = extra;
  append(summary, {{"scans", scans()},
                   {"segments", slam_.segment_count()},
                   {"loop_closures", slam_.loop_closure_count()},
                   {"tracking_losses", slam_.losses().size()},
                   {"islands", slam_.island_count()},
                   {"path_m", path_length(trajectory)},
                   {"resolution", map.resolution()},
                   {"max_range", settings_.slam.max_range},
                   {"motion", name_of_motion(settings_.slam.motion.value())}});
  append(summary, facts_of(map.statistics()));
  if (!origin.isZero()) {
    fmt::print(stderr,
               "warning: OctoMap cannot reach this far out, so map.bt has its origin at {},{},{}\n",
               origin.x(), origin.y(), origin.z());
    summary.emplace_back("map_bt_origin", Fact::Numbers(origin.begin(), origin.end()));
  }
  append(summary, {{"update_ms_p50", percentile(record_.update_ms, 0.5)},
                   {"update_ms_p99", percentile(record_.update_ms, 0.99)},
                   {"wall_s", wall_seconds()}});
  write_file(folder_ / "summary.json", json_of(summary));
  if (checkpoint_failure_) throw *checkpoint_failure_;
  summary.emplace_back("out", folder_.string());
  return summary;
}

tbb::global_control thread_limit(const Settings& settings) {
  const int threads = settings.threads > 0 ? settings.threads : tbb::info::default_concurrency();
  return {tbb::global_control::max_allowed_parallelism, static_cast<size_t>(threads)};
}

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

Facts facts_of(const MapStatistics& statistics) {
  return {{"entropy_bits", statistics.entropy_bits},
          {"observed_voxels", statistics.observed_voxels()},
          {"mean_information", statistics.mean_information()},
          {"occupied_voxels", statistics.occupied_voxels},
          {"free_voxels", statistics.free_voxels}};
}

}  // namespace cenote
