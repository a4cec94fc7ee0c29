#include <fmt/core.h>

#include <tbb/parallel_invoke.h>
#include <utility>
#include "cenote/drivers/commands/commands.hpp"
#include "cenote/drivers/results/reading_files.hpp"
#include "cenote/drivers/runs/log_plan.hpp"
#include "cenote/drivers/runs/progress.hpp"
#include "cenote/drivers/runs/run.hpp"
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
    frame.readings =
        plan.log->readings.between(follows ? run.last_time() : frame.time - 1e-3, frame.time);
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

}  // namespace

Facts replay(const Request& request) {
  const std::unique_ptr<SavedRun> saved = run_to_resume(request);
  LogPlan plan = plan_of(request, saved.get());
  plan.announce();
  Run run(request, plan.settings, plan.record, saved.get());
  write_unused_rows(run.folder(), plan.log->readings);
  if (plan.starts_anywhere) SlamArchive::start_new_log(run.slam());
  const FilePath path = plan.settings.replay.log;
  run.begin([&] {
    return ReportContent{(path.filename() == "scans" ? path.parent_path() : path).filename()};
  });
  const auto finish = [&](const std::string& reason) {
    run.end(reason == "complete");
    return run.finish({{"stop_reason", reason}});
  };
  try {
    replay_scans(plan, run);
  } catch (const InputError& error) {
    throw PartialRun(error, finish("bad_input"));
  }
  return finish(run.next_scan() >= plan.end ? "complete" : "interrupted");
}

}  // namespace cenote
