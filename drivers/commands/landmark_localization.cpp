#include "cenote/drivers/commands/landmark_localization.hpp"

#include <fmt/core.h>

#include "cenote/core/internal/geometry.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/files/prior_map_file.hpp"
#include "cenote/drivers/results/map_files.hpp"
#include "cenote/drivers/results/reading_files.hpp"
#include "cenote/drivers/results/run_folder.hpp"
#include "cenote/drivers/runs/log_plan.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/settings/settings_text.hpp"
#include "cenote/filter/internal/localization/differencing_filter.hpp"
#include "cenote/segslam/internal/scanless_slam.hpp"
#include "cenote/team/internal/refinement/map_refiner.hpp"

namespace cenote {
namespace {

std::vector<TeamStep> frames_of(const LogPlan& plan, const PriorMap& map) {
  std::vector<TeamStep> all;
  for (size_t index = plan.record.next_scan; index < plan.end; ++index) {
    Frame own = plan.frame(index, false);
    const double after = all.empty() ? own.time - 1e-3 : all.back().front().time;
    own.readings = plan.readings_between(after, own.time);
    TeamStep& frames = all.emplace_back(plan.teammates_frames(index, after));
    frames.insert(frames.begin(), std::move(own));
    for (Frame& frame : frames) {
      if (!frame.odometry_from_body)
        throw InputError(plan.settings.replay.log,
                         "needs odometry to be localised among landmarks");
      std::erase_if(frame.readings.sightings,
                    [&](const Sighting& each) { return !map.number_of(each.id); });
      for (Sighting& each : frame.readings.sightings)
        each.surveyed = map.place(*map.number_of(each.id));
      frame = {frame.time, frame.odometry_from_body,      Pose::Identity(), {}, false, std::nullopt,
               {},         {{}, frame.readings.sightings}};
    }
  }
  return all;
}

// These filters are linear, so they start from where SLAM's solver puts each robot.
std::vector<LevelEstimate> starts_of(std::span<const TeamStep> frames,
                                     const std::vector<std::string>& names) {
  constexpr size_t kEnoughSightings = 100;
  const LevelPose sigma(0.5, 0.5, 0.5, 0.1);
  std::vector<LevelEstimate> starts;
  for (size_t robot = 0; robot < names.size(); ++robot) {
    ScanlessSlam slam(Motion::gravity);
    size_t sightings = 0;
    for (size_t i = 0; i < frames.size() && sightings < kEnoughSightings; ++i) {
      slam.add(frames[i][robot]);
      sightings += frames[i][robot].readings.sightings.size();
    }
    if (sightings == 0)
      throw InputError(fmt::format("{} saw none of the map's landmarks", names[robot]));
    slam.finish();
    const Pose start = slam.trajectory(0).front().pose;
    starts.push_back(
        {{start(0, 3), start(1, 3), start(2, 3), yaw_of(start)}, sigma.cwiseAbs2().asDiagonal()});
  }
  return starts;
}

// Calls `step` with every robot's motion and sightings, and takes their poses from it.
template <typename Step>
void follow(std::span<const TeamStep> frames, const PriorMap& map, std::vector<Track>& tracks,
            Step&& step) {
  for (size_t i = 0; i < frames.size(); ++i) {
    std::vector<LevelStep> steps;
    for (size_t robot = 0; robot < tracks.size(); ++robot)
      steps.push_back(
          level_step_between(frames[std::max<size_t>(i, 1) - 1][robot], frames[i][robot], map));
    const std::vector<LevelPose> poses = step(steps);
    for (size_t robot = 0; robot < tracks.size(); ++robot) {
      const Vector3 up = frames[i][robot].odometry_from_body.value().linear().row(2);
      tracks[robot].poses.push_back(
          {frames[i][robot].time, tilted_pose(poses[robot].head<3>(), poses[robot][3], up)});
    }
  }
}

PriorMap refine(std::span<const TeamStep> frames, const PriorMap& map,
                std::span<const LevelEstimate> starts, std::vector<Track>& tracks) {
  constexpr size_t kFramesBetweenRecords = 40;
  std::vector<team::MapRefiner> robots;
  for (const LevelEstimate& start : starts) robots.emplace_back(map, robots.size(), start);
  size_t count = 0;
  follow(frames, map, tracks, [&](std::span<const LevelStep> steps) {
    const bool is_due = ++count % kFramesBetweenRecords == 0 || count == frames.size();
    std::vector<LevelPose> poses;
    for (size_t robot = 0; robot < robots.size(); ++robot) {
      robots[robot].step(steps[robot]);
      poses.push_back(robots[robot].pose());
      if (!is_due) continue;
      const team::Refinement record = robots[robot].publish();
      for (team::MapRefiner& listener : robots) listener.receive(record);
    }
    return poses;
  });
  return robots.front().map();
}

Facts track(std::span<const TeamStep> frames, const PriorMap& map,
            std::span<const LevelEstimate> starts, std::vector<Track>& tracks) {
  DifferencingFilter filter(map, starts);
  follow(frames, map, tracks, [&](std::span<const LevelStep> steps) {
    filter.step(steps);
    std::vector<LevelPose> poses;
    for (size_t robot = 0; robot < steps.size(); ++robot) poses.push_back(filter.pose(robot));
    return poses;
  });
  return {{"final_covariance", lists_of(filter.covariance().rowwise())}};
}

std::vector<Landmark> landmarks_of(const PriorMap& map) {
  std::vector<Landmark> all;
  for (const std::string& id : map.ids) {
    const double variance = map.covariance.diagonal().segment<3>(3 * std::ssize(all)).mean();
    all.push_back({id, map.place(all.size()), std::sqrt(variance)});
  }
  return all;
}

}  // namespace

FilePath landmark_map_of(const Settings& settings) {
  const FilePath map = settings.localize.map;
  if (!is_directory(map)) return extension_of(map) == ".csv" ? map : FilePath();
  const bool has_only_landmarks = exists(map / "landmarks.csv") && exists(map / "summary.json") &&
                                  number_of(read_facts(map / "summary.json"), "entropy_bits") == 0;
  return has_only_landmarks ? map / "landmarks.csv" : FilePath();
}

Facts localize_among_landmarks(const Request& request, const FilePath& map_path) {
  const Stopwatch watch;
  PriorMap map = read_prior_map(map_path);
  LogPlan plan = fresh_plan_of(request, {{"replay.landmark_survey", "none", "MAP"}});
  plan.settings.localize.map = lasting_path(map_path);
  plan.announce();
  const FilePath folder = claimed_folder(request, "localize", {});
  if (equivalent(folder, absolute(map_path).parent_path()))
    throw InputError(folder, "holds the map, which this run would replace; choose another --out");
  require_safe_from(folder, plan.settings.replay);

  const bool is_team = !plan.log->teammates.empty();
  std::vector<std::string> names{is_team ? plan.log->robot : "the robot"};
  for (const std::shared_ptr<Log>& each : plan.log->teammates) names.push_back(each->robot);
  Scene scene{
      FilePath(plan.settings.replay.log).filename(), Octree(plan.settings.slam.resolution), {}};
  for (const std::string& name : names)
    scene.tracks.push_back({is_team ? name : "estimate", {}, is_team});
  const std::vector<TeamStep> frames = frames_of(plan, map);
  const std::vector<LevelEstimate> starts = starts_of(frames, names);
  Facts more;
  if (plan.settings.localize.refines) {
    map = refine(frames, map, starts, scene.tracks);
  } else {
    more = track(frames, map, starts, scene.tracks);
  }

  remove_extras(folder);
  remove(folder / kStateName);
  write_tracks(folder, scene.tracks);
  scene.landmarks = landmarks_of(map);
  scene.summary = {{"stop_reason", std::string("complete")},
                   {"scans", frames.size()},
                   {"robots", names.size()},
                   {"segments", 0},
                   {"loop_closures", 0},
                   {"entropy_bits", 0}};
  append(scene.summary, write_reading_files(folder, scene.landmarks, {}));
  write_landmark_covariance(folder, map.covariance);
  write_file(folder / "config.toml", toml_of(fields_of(plan.settings)));
  if (const Reporter* reporter = request.reporter) {
    write_file(folder / "map.png", reporter->picture(scene.map, scene.tracks, scene.landmarks,
                                                     scene.title, "localised among landmarks"));
    write_file(folder / "report.html", reporter->page(scene));
  }
  Facts summary = scene.summary;
  summary.emplace_back("wall_s", watch.seconds());
  append(summary, diagnostics());
  more.insert(more.begin(), summary.begin(), summary.end());
  write_file(folder / "summary.json", json_of(more));
  summary.emplace_back("out", folder.string());
  return summary;
}

}  // namespace cenote
