#include <fmt/core.h>

#include "cenote/tools/cli/exit_status.hpp"
#include "cenote/tools/cli/run.hpp"
#include "cenote/tools/cli/run_folder.hpp"
#include "cenote/tools/cli/settings_text.hpp"
#include "cenote/tools/crew/team_folder.hpp"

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
    Crew crew(saved);
    if (crew.hands.empty()) throw InputError(input, "is a station's, and holds no scans to merge");
    for (Crew::Hand& hand : crew.hands)
      parts.push_back({lasting_path(input), settings_from({}, parse_toml(hand.settings, input)),
                       std::move(hand.slam), hand.references});
    return;
  }
  Settings settings = saved.settings();
  saved.reconcile(settings);
  if (settings.slam.method == Method::known_poses)
    throw InputError(input, "was mapped from known poses, and keeps no scans to merge");
  parts.push_back({lasting_path(input), settings, saved.load_slam(settings.slam)});
  if (parts.back().slam.scan_count() == 0) throw InputError(input, "holds no scans");
}

Crew crew_of(const Request& request, const Settings& settings, RunRecord& record) {
  std::vector<Part> parts;
  for (const std::string& input : request.inputs) load_parts(input, parts, record);
  if (parts.size() < 2) throw InputError("merge needs two or more runs");
  team::Basis basis{0, Motion::planar};
  for (const Part& part : parts)
    basis = {std::max(basis.resolution, part.settings.slam.resolution),
             std::max(basis.motion, part.settings.slam.motion.value())};
  if (settings.slam.resolution > 0) basis.resolution = settings.slam.resolution;
  Crew crew(basis, settings.team.config);
  for (Part& part : parts) {
    const Pose start = part.slam.trajectory().front().pose;
    Crew::Hand& hand = crew.enlist(part.settings, std::move(part.slam));
    hand.source = part.source;
    hand.references = std::move(part.references);
    hand.robot.begin(start, std::nullopt);
    fmt::print(stderr, "{} is {}\n", hand.robot.member().identity().name, part.source);
  }
  return crew;
}

}  // namespace

int merge_command(const Request& request) {
  const Stopwatch watch;
  const std::unique_ptr<SavedRun> saved = run_to_resume(request);
  if (saved && (saved->record().command != "merge" || !request.inputs.empty()))
    throw InputError("--resume", "goes on with an earlier merge, and takes no other runs");
  Settings settings =
      settings_from(request, saved ? saved->assignments() : std::vector<Assignment>());
  const tbb::global_control threads = thread_limit(settings);
  for (const std::string& input : request.inputs) {
    std::error_code missing;
    const FilePath run =
        is_directory(FilePath(input)) ? FilePath(input) : absolute(FilePath(input)).parent_path();
    if (equivalent(run, request.out, missing))
      throw InputError("--out", "is one of the runs, which would be lost");
  }
  RunRecord record = saved ? saved->record() : RunRecord{"merge"};
  Crew crew = saved ? Crew(*saved, settings.team.config) : crew_of(request, settings, record);
  const FilePath folder =
      claimed_folder(request, "merge", saved ? absolute(saved->path()).parent_path() : FilePath());

  const Interruption interruption;
  crew.settle();
  record.settings = toml_of(fields_of(settings));
  record.has_ended = !Interruption::is_requested();
  record.wall_seconds += watch.seconds();
  const Facts summary =
      write_team_folder(
          folder, crew, record, "merge",
          {{"stop_reason", std::string(record.has_ended ? "complete" : "interrupted")}})
          .summary;
  print(summary, request.json);
  return std::get<bool>(value_of(summary, "joined")) || !record.has_ended ? kExitDone : kExitFailed;
}

}  // namespace cenote
