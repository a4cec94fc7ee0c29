#include <fmt/core.h>

#include <tbb/parallel_invoke.h>
#include <utility>
#include "cenote/drivers/bags/bag.hpp"
#include "cenote/drivers/commands/commands.hpp"
#include "cenote/drivers/files/scan_folder.hpp"
#include "cenote/drivers/files/table_folder.hpp"
#include "cenote/drivers/results/reading_files.hpp"
#include "cenote/drivers/results/run_folder.hpp"
#include "cenote/drivers/runs/log_plan.hpp"
#include "cenote/drivers/runs/progress.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/segslam/internal/belief.hpp"
#include "cenote/segslam/internal/scanless_slam.hpp"
#include "cenote/segslam/internal/slam_archive.hpp"

namespace cenote {
namespace {

// A damaged scan is read again in its turn, and ends the replay then.
std::optional<Frame> frame_if_sound(const LogPlan& plan, size_t index) {
  try {
    return index < plan.end ? std::optional(plan.frame(index, false)) : std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

void replay_scans(LogPlan& plan, Run& run) {
  Progress progress;
  const size_t first = plan.settings.replay.first;
  std::optional<Frame> ahead;
  while (run.next_scan() < plan.end && !Interruption::is_requested()) {
    const size_t index = run.next_scan();
    Frame frame = ahead ? *std::exchange(ahead, std::nullopt) : plan.frame(index, run.scans() == 0);
    const bool follows = run.scans() > 0 && !(plan.starts_anywhere && index == first);
    const double after = follows ? run.last_time() : frame.time - 1e-3;
    frame.readings = plan.readings_between(after, frame.time);
    if (!plan.log->teammates.empty())
      Belief(run.slam()).scanless()->set_teammates_frames(plan.teammates_frames(index, after));
    tbb::parallel_invoke([&] { ahead = frame_if_sound(plan, index + 1); },
                         [&] { run.step(std::move(frame)); });
    run.checkpoint_if_due();
    if (!progress.is_due()) continue;
    const size_t done = run.next_scan() - first;
    progress.show(static_cast<double>(done) / static_cast<double>(plan.end - first),
                  fmt::format("scan {} of {}, {:.0f} a second", done, plan.end - first,
                              static_cast<double>(run.scans()) / run.wall_seconds()));
  }
}

void introduce_team(const Log& log, Slam& slam) {
  std::vector<std::string> names{log.robot};
  for (const std::shared_ptr<Log>& teammate : log.teammates) names.push_back(teammate->robot);
  ScanlessSlam& scanless = *Belief(slam).scanless();
  if (slam.scan_count() > 0 && scanless.team() != names)
    throw InputError("--resume", "the saved run is of other robots");
  scanless.set_team(names);
}

// Robots that have scans are replayed one by one, and joined by their maps.
Facts replay_and_merge(const Request& request, const FilePath& log) {
  Request merge = request;
  merge.out = claimed_folder(request, "replay", {});
  std::erase_if(merge.assignments, [](const Assignment& each) { return each.key == "replay.log"; });
  for (const FilePath& robot : robot_folders_in(log)) {
    Request part = request;
    part.assignments.push_back({"replay.log", robot, "LOG"});
    part.out = FilePath(merge.out) / "alone" / robot.filename();
    replay(part);
    merge.inputs.push_back(part.out);
  }
  if (const FilePath ranges = table_in(log, {"ranges"}); !ranges.empty())
    merge.assignments.insert(merge.assignments.begin(), {"replay.ranges", ranges, ranges});
  return merge_runs(merge);
}

bool is_team_with_scans(const FilePath& log) {
  if (!is_directory(log)) return false;
  const std::vector<FilePath> robots = robot_folders_in(log);
  return robots.size() > 1 && std::ranges::all_of(robots, [](const FilePath& each) {
           return is_bag(each) || has_scans(each);
         });
}

}  // namespace

Facts replay(const Request& request) {
  if (request.resume.empty()) {
    const FilePath log = settings_from(request).replay.log;
    if (is_team_with_scans(log)) return replay_and_merge(request, log);
  }
  const std::unique_ptr<SavedRun> saved = run_to_resume(request);
  LogPlan plan = plan_of(request, saved.get());
  plan.announce();
  Run run(request, plan.settings, plan.record, saved.get());
  write_unused_rows(run.folder(), plan.log->readings);
  if (!plan.log->has_scans) introduce_team(*plan.log, run.slam());
  Belief(run.slam()).set_schedule(Schedule::lagged);
  if (plan.starts_anywhere) SlamArchive::start_new_log(run.slam());
  const FilePath path = plan.settings.replay.log;
  run.begin([&] {
    return ReportContent{(path.filename() == "scans" ? path.parent_path() : path).filename()};
  });
  const auto finish = [&](const std::string& reason) {
    run.end(reason == "complete");
    Facts facts{{"stop_reason", reason}};
    if (!plan.log->tables.empty()) facts.emplace_back("tables", plan.log->tables);
    return run.finish(facts);
  };
  try {
    replay_scans(plan, run);
  } catch (const InputError& error) {
    throw PartialRun(error, finish("bad_input"));
  }
  return finish(run.next_scan() >= plan.end ? "complete" : "interrupted");
}

}  // namespace cenote
