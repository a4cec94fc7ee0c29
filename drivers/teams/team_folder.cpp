#include "cenote/drivers/teams/team_folder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/trajectory_error.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/files/pose_file.hpp"
#include "cenote/drivers/results/map_files.hpp"
#include "cenote/drivers/results/reading_files.hpp"
#include "cenote/drivers/results/run_folder.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/teams/team_scene.hpp"
#include "cenote/segslam/internal/belief.hpp"
#include "cenote/team/internal/coordination/corrections.hpp"
#include "cenote/team/internal/joining/placed_readings.hpp"

namespace cenote {
namespace {

// Each robot's own error is after alignment. In the joint frame there is none.
Facts errors_of(const Trajectory& estimate, const Trajectory& truth) {
  const std::vector<PosePair> pairs = paired_by_time(estimate, truth, 1e-6);
  double squares = 0;
  for (const PosePair& pair : pairs)
    squares += (pair.estimate.translation() - pair.truth.translation()).squaredNorm();
  return {{"ate_m", trajectory_error(pairs).rms},
          {"joint_error_m", std::sqrt(squares / static_cast<double>(pairs.size()))}};
}

Facts write_robot_folder(const FilePath& folder, LocalTeam::Participant& participant,
                         bool is_joined) {
  create_directories(folder);
  const Trajectory trajectory = participant.teamwork.trajectory(participant.slam());
  write_tum(folder / "trajectory.tum", trajectory);
  Facts facts{{"joined", is_joined},
              {"scans", trajectory.size()},
              {"submaps", participant.teamwork.submaps().size() - 1},
              {"path_m", path_length(trajectory)}};
  if (!participant.source.empty()) facts.emplace_back("source", participant.source);
  for (const Track& track : participant.references) {
    write_tum(folder / (track.label + ".tum"), track.poses);
    if (track.label == "truth") append(facts, errors_of(trajectory, track.poses));
  }
  write_file(folder / "summary.json", json_of(facts));
  return facts;
}

// Returns the worst of their errors, if those are known.
Facts write_robot_folders(const FilePath& folder, LocalTeam& local_team,
                          const std::vector<std::string>& apart) {
  std::map<std::string, double> worst;
  for (LocalTeam::Participant& participant : local_team.participants) {
    const std::string& name = participant.teamwork.member().identity().name;
    const bool is_joined = std::ranges::count(apart, name) == 0;
    for (const Fact& fact : write_robot_folder(folder / name, participant, is_joined)) {
      if (fact.key == "ate_m" || (fact.key == "joint_error_m" && is_joined))
        worst[fact.key] = std::max(worst[fact.key], std::get<double>(fact.value));
    }
  }
  Facts facts;
  for (const auto& [key, error] : worst) facts.emplace_back(key, error);
  return facts;
}

}  // namespace

Scene write_team_folder(const FilePath& folder, LocalTeam& local_team, const RunRecord& record,
                        const std::string& title, const Facts& extra, const Reporter* reporter) {
  const Stopwatch watch;
  local_team.save(folder, record);
  remove_extras(folder);
  const team::Member& member = local_team.reference_member();
  const std::vector<std::string> apart = robots_apart(member);
  write_file(folder / "config.toml", record.settings);
  write_file(folder / "submaps.csv", submap_table(member));
  write_file(folder / "matches.csv", match_table(member));

  Belief::TracedMap traced =
      Belief::traced_from(local_team.keyframes(), local_team.basis().resolution);
  Scene scene = team_scene(local_team, title,
                           local_team.participants.empty() ? local_team.joint_map() : traced.map);
  scene.keyframes = std::move(traced.keyframes);
  scene.growth = std::move(traced.growth);
  Facts& summary = scene.summary;
  append(summary, write_robot_folders(folder, local_team, apart));
  append(summary, {{"joined", apart.empty()},
                   {"title", title},
                   {"update_ms_p99", percentile(record.update_ms, 0.99)}});
  append(summary, facts_of(scene.map.statistics()));
  const team::PlacedReadings survey(member.database(), member.layout(), local_team.basis());
  append(summary, write_reading_files(folder, scene.landmarks, {survey.verdicts()}));
  if (!apart.empty())
    warn(
        fmt::format("not joined, since they neither overlap the rest beyond doubt nor share "
                    "two landmarks with it that are well apart: {}. The map "
                    "leaves them out, and their trajectories are in their own frames",
                    fmt::join(apart, ", ")));
  add_missing(summary, extra);
  const std::string caption =
      fmt::format("{} robots, {} submaps, {:g} m voxels", scene.tracks.size(),
                  number_of(summary, "submaps"), scene.map.resolution());
  const Facts notes = write_map_files(folder, scene, caption, reporter);
  add_missing(summary, notes);
  add_missing(summary, {{"wall_s", record.wall_seconds + watch.seconds()}});
  add_missing(summary, diagnostics());
  write_file(folder / "summary.json", json_of(summary));
  summary.emplace_back("out", folder.string());
  return scene;
}

std::string reply_to(const std::string& correction, team::Member& member) {
  return fmt::format("done, as correction {}", team::correct(member, correction));
}

}  // namespace cenote
