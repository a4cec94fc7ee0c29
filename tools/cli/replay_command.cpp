#include <fmt/core.h>

#include "cenote/drivers/files/log.hpp"
#include "cenote/tools/cli/exit_status.hpp"
#include "cenote/tools/cli/progress.hpp"
#include "cenote/tools/cli/run.hpp"

namespace cenote {
namespace {

struct ScanRange {
  size_t first;
  size_t count;
};

ScanRange range_of(const ReplaySettings& replay, const Log& log) {
  const size_t first = replay.first;
  const size_t last =
      replay.last < 0 ? log.size() - 1 : std::min<size_t>(replay.last, log.size() - 1);
  if (first >= log.size()) {
    throw InputError("--first", fmt::format("{} is past the log's {} scans", first, log.size()));
  }
  if (last < first) throw InputError("--last", fmt::format("{} is before --first {}", last, first));
  return {first, last - first + 1};
}

// Scans from all along the log, since its start is often not typical of it.
std::vector<Frame> typical_frames(const Log& log, const ScanRange& range) {
  const size_t count = std::min<size_t>(range.count, 12);
  std::vector<Frame> frames{log.frame(range.first)};
  for (size_t i = 1; i < count; ++i) {
    try {
      frames.push_back(log.frame(range.first + i * range.count / count));
    } catch (const InputError&) {
      break;  // The replay stops there too, and says why.
    }
  }
  return frames;
}

}  // namespace

int replay_command(const Request& request) {
  Settings settings = settings_from(request);
  ReplaySettings& replay = settings.replay;
  if (replay.log.empty()) throw InputError("replay needs a LOG");
  if (!replay.poses.empty() && !replay.odometry.empty())
    throw InputError("give either --odometry or --poses, not both");
  if (!replay.poses.empty()) settings.slam.method = Method::known_poses;
  const std::unique_ptr<Log> log =
      open_log(replay.log, replay.poses.empty() ? replay.odometry : replay.poses);
  const ScanRange range = range_of(replay, *log);
  settings.slam = with_defaults_from(settings.slam, typical_frames(*log, range));
  for (std::string* path : {&replay.log, &replay.odometry, &replay.poses})
    *path = lasting_path(*path);

  Run run(request, settings, "replay", range.first);
  const auto finish = [&](const std::string& reason) {
    const FilePath path = replay.log;
    const FilePath name = path.filename() == "scans" ? path.parent_path() : path;
    run.slam().finish();
    print(run.finish(name.filename(), {{"stop_reason", reason}}), request.json);
  };
  try {
    Progress progress;
    while (run.scans() < range.count && !Interruption::is_requested()) {
      run.update(log->frame(range.first + run.scans()));
      if (!progress.is_due()) continue;
      const auto done = static_cast<double>(run.scans());
      progress.show(done / static_cast<double>(range.count),
                    fmt::format("scan {} of {}, {:.0f} a second", run.scans(), range.count,
                                done / run.wall_seconds()));
    }
  } catch (const InputError&) {
    finish("bad_input");  // Everything before a damaged scan is still worth having.
    throw;
  }
  finish(run.scans() == range.count ? "complete" : "interrupted");
  return kExitDone;
}

}  // namespace cenote
