#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>
#include "cenote/drivers/commands/commands.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/results/reading_files.hpp"
#include "cenote/drivers/results/run_folder.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/settings/settings_text.hpp"
#include "cenote/drivers/teams/team_folder.hpp"
#include "cenote/segslam/internal/backend/reading_log.hpp"
#include "cenote/segslam/internal/belief.hpp"

namespace cenote {
namespace {

struct Part {
  std::string source;
  Settings settings;
  Slam slam;
  std::vector<Track> references = {};
};

// A team's folder brings each of its robots, to be joined afresh.
void load_parts(const std::string& input, std::vector<Part>& parts, RunRecord& record) {
  SavedRun saved(input);
  std::ranges::copy(saved.record().update_ms, std::back_inserter(record.update_ms));
  if (saved.record().is_of_team()) {
    LocalTeam local_team(saved);
    if (local_team.participants.empty())
      throw InputError(input, "is a station's, and holds no scans to merge");
    for (LocalTeam::Participant& participant : local_team.participants)
      parts.push_back({lasting_path(input),
                       settings_from({}, parse_toml(participant.settings, input)),
                       std::move(participant.slam()), participant.references});
    return;
  }
  Settings settings = saved.settings();
  saved.reconcile(settings);
  if (settings.slam.method == Method::known_poses)
    throw InputError(input, "was mapped from known poses, and keeps no scans to merge");
  if (settings.slam.weighing == Weighing::readings)
    throw InputError(
        input,
        "has no scans to merge; replay the robots' logs together, as robot0/, robot1/ and so on");
  parts.push_back({lasting_path(input), settings, saved.load_slam(settings.slam)});
  if (parts.back().slam.scan_count() == 0) throw InputError(input, "holds no scans");
}

LocalTeam team_of(const Request& request, const Settings& settings, RunRecord& record) {
  std::vector<Part> parts;
  for (const std::string& input : request.inputs) load_parts(input, parts, record);
  if (parts.size() < 2) throw InputError("merge needs two or more runs");
  team::Basis basis{0, Motion::planar};
  for (const Part& part : parts)
    basis = {std::max(basis.resolution, part.settings.slam.resolution),
             std::max(basis.motion, part.settings.slam.motion.value())};
  if (settings.slam.resolution > 0) basis.resolution = settings.slam.resolution;
  LocalTeam local_team(basis, settings.team.config);
  for (Part& part : parts) {
    const Pose start = part.slam.trajectory().front().pose;
    LocalTeam::Participant& participant = local_team.add_robot(part.settings, std::move(part.slam));
    participant.source = part.source;
    participant.references = std::move(part.references);
    participant.teamwork.begin(start,
                               settings.merges_in_one_frame ? std::optional(start) : std::nullopt);
    fmt::print(stderr, "{} is {}\n", participant.teamwork.member().identity().name, part.source);
  }
  return local_team;
}

auto readings_of(const Settings& settings) {
  return std::tuple(settings.merges_in_one_frame, lasting_path(settings.replay.ranges),
                    lasting_path(settings.replay.landmarks));
}

// Each row goes into the reading log of the robot that it names. Returns those that cannot.
ReadingTable hand_out_readings(Settings& settings, LocalTeam& local_team) {
  ReadingTable table;
  read_reading_files(settings.replay, table);
  std::set<std::string> names;
  for (const team::Member* member : local_team.members()) names.insert(member->identity().name);
  table.reject([&](const ReadingTable::Row& row) -> std::string {
    const auto* range = std::get_if<RadioRange>(&row.reading);
    for (const std::string& name :
         {row.robot, range != nullptr && !range->beacon ? range->other : row.robot}) {
      if (!names.contains(name))
        return fmt::format("the robot {} is none of {}", in_quotes(name), fmt::join(names, ", "));
    }
    const bool lacks_frame = range != nullptr && range->beacon && !settings.merges_in_one_frame;
    return lacks_frame ? "a beacon's place needs --known-starts" : "";
  });
  for (LocalTeam::Participant& participant : local_team.participants) {
    ReadingTable own;
    std::ranges::copy_if(table.rows, std::back_inserter(own.rows), [&](const auto& row) {
      return row.robot == participant.teamwork.member().identity().name;
    });
    const Trajectory scans = participant.slam().trajectory();
    own.reject_outside(scans.front().time, scans.back().time);
    std::ranges::move(own.complaints, std::back_inserter(table.complaints));
    ReadingLog& reading_log = Belief(participant.slam()).reading_log();
    reading_log.leave_ranges_to_team();
    reading_log.add(own.between(scans.front().time - 1, scans.back().time), scans);
  }
  for (const std::string& warning : table.warnings()) warn(warning);
  return table;
}

}  // namespace

Facts merge_runs(const Request& request) {
  const Stopwatch watch;
  const std::unique_ptr<SavedRun> saved = run_to_resume(request);
  if (saved && (saved->record().command != "merge" || !request.inputs.empty()))
    throw InputError("--resume", "goes on with an earlier merge, and takes no other runs");
  Settings settings = settings_from(request, assignments_of(saved.get()));
  const tbb::global_control threads = use_processors(settings);
  for (const std::string& input : request.inputs) {
    std::error_code missing;
    const FilePath run =
        is_directory(FilePath(input)) ? FilePath(input) : absolute(FilePath(input)).parent_path();
    if (equivalent(run, request.out, missing))
      throw InputError("--out", "is one of the runs, which would be lost");
  }
  RunRecord record = saved ? saved->record() : RunRecord{"merge"};
  LocalTeam local_team =
      saved ? LocalTeam(*saved, settings.team.config) : team_of(request, settings, record);
  if (saved && readings_of(settings) != readings_of(saved->settings()))
    throw InputError("--resume", "cannot change a merge's starts, ranges or landmarks; merge anew");
  const ReadingTable table = saved ? ReadingTable() : hand_out_readings(settings, local_team);
  const FilePath folder = claimed_folder(request, "merge", folder_of(saved.get()));

  require_safe_from(folder, settings.replay);
  if (!saved) write_unused_rows(folder, table);
  const Interruption interruption;
  local_team.settle();
  record.settings = toml_of(fields_of(settings));
  record.has_ended = !Interruption::is_requested();
  record.wall_seconds += watch.seconds();
  return write_team_folder(
             folder, local_team, record, "merge",
             {{"stop_reason", std::string(record.has_ended ? "complete" : "interrupted")}},
             request.reporter)
      .summary;
}

}  // namespace cenote
