#include "cenote/drivers/teams/local_team.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/runs/interruption.hpp"
#include "cenote/drivers/runs/progress.hpp"
#include "cenote/drivers/settings/settings_text.hpp"
#include "cenote/segslam/internal/closure/segment_maps.hpp"
#include "cenote/segslam/internal/slam_archive.hpp"
#include "cenote/team/internal/joining/placed_readings.hpp"

namespace cenote {

LocalTeam::LocalTeam(SavedRun& saved, const std::optional<team::TeamConfig>& config)
    : config_(config.value_or(saved.settings().team.config)) {
  if (!saved.record().is_of_team())
    throw InputError(saved.path(), "is one robot's run, and not a team's or a merge's");
  archive(saved.rest());
}

team::Identity station_identity(team::MemberId id, std::string name, int priority) {
  constexpr int kAboveAnyRobot = 1'000'000;
  return {id, std::move(name), kAboveAnyRobot + priority};
}

LocalTeam::Participant& LocalTeam::add_robot(Settings settings, Slam slam) {
  const size_t number = participants.size();
  const team::Identity identity{
      team::member_id_from(Random(settings.slam.seed, Stream::member, number).bits()),
      fmt::format("robot{}", number), -static_cast<int32_t>(number)};
  return participants.emplace_back(
      Participant{toml_of(fields_of(settings)),
                  RobotAccess::around(std::move(slam)),
                  {{identity, basis_, config_, {}}, settings.explorer.vehicle}});
}

team::Member& LocalTeam::add_station(team::Identity identity, const team::Timing& timing) {
  return station.emplace(std::move(identity), basis_, config_, timing);
}

LocalTeam LocalTeam::station_from(team::Member& member, team::Identity identity,
                                  const team::Timing& timing) {
  LocalTeam local_team(member.basis(), member.config());
  team::read_from(team::bytes_of([&](Archive& out) { out(member); }), kStateName,
                  [&](Archive& in) { in(local_team.add_station(std::move(identity), timing)); });
  return local_team;
}

std::vector<team::Member*> LocalTeam::members() {
  std::vector<team::Member*> all;
  for (Participant& participant : participants) all.push_back(&participant.teamwork.member());
  if (station) all.push_back(&*station);
  return all;
}

void LocalTeam::settle(double now) {
  constexpr int kQuietRounds = 3;
  constexpr int kRoundsToSolve = 12;
  const std::vector<team::Member*> all = members();
  for (team::Member* member : all) member->set_timing({.resend_seconds = 0.5, .is_docked = true});
  tbb::parallel_for(size_t{0}, participants.size(), [&](size_t i) {
    participants[i].slam().finish();
    while (participants[i].teamwork.share_rest(participants[i].slam())) continue;
  });
  Progress progress;
  std::vector<std::vector<team::Packet>> on_air(all.size());
  for (int quiet = 0, round = 0;
       quiet < kQuietRounds && !(Interruption::is_requested() && round > kRoundsToSolve); ++round) {
    const auto heard = on_air;
    now += 1;
    tbb::parallel_for(size_t{0}, all.size(), [&](size_t i) {
      for (const std::vector<team::Packet>& packets : heard) {
        for (const team::Packet& packet : packets) all[i]->receive(packet.bytes, now);
      }
      if (i < participants.size()) participants[i].teamwork.share_rest(participants[i].slam());
      on_air[i] = all[i]->step(now);
    });
    quiet = std::ranges::all_of(all, &team::Member::is_settled) ? quiet + 1 : 0;
    if (progress.is_due())
      progress.show(std::nullopt, fmt::format("{} pairs of submaps matched, {} islands",
                                              reference_member().database().matches.size(),
                                              island_count(reference_member().database(),
                                                           reference_member().layout())));
  }
}

std::vector<Keyframe> LocalTeam::keyframes() {
  const team::SubmapId island =
      main_island(reference_member().database(), reference_member().layout());
  std::vector<Keyframe> all;
  for (Participant& participant : participants)
    std::ranges::move(participant.teamwork.keyframes(participant.slam(), island),
                      std::back_inserter(all));
  std::ranges::stable_sort(all, {}, [](const Keyframe& each) { return each.observation->index; });
  return all;
}

Octree LocalTeam::joint_map() {
  if (!participants.empty()) return map_of(keyframes(), basis_.resolution);
  const team::SubmapDatabase& database = reference_member().database();
  const team::Layout& layout = reference_member().layout();
  return fused_map(database, layout, main_island(database, layout), basis_.resolution);
}

std::vector<Landmark> LocalTeam::landmarks() {
  const team::SubmapDatabase& database = reference_member().database();
  const team::Layout& layout = reference_member().layout();
  return team::PlacedReadings(database, layout, basis_).landmarks(main_island(database, layout));
}

Facts LocalTeam::facts() {
  const team::SubmapDatabase& database = reference_member().database();
  size_t scans = 0;
  size_t segments = 0;
  size_t closures = 0;
  for (const Participant& participant : participants) {
    scans += participant.slam().scan_count();
    segments += participant.slam().segment_count();
    closures += participant.slam().loop_closure_count();
  }
  std::set<std::string> robots;
  for (const auto& entry : database.summaries) robots.insert(database.name_of(entry.first.author));
  const auto has_map = [&](const auto& entry) {
    return entry.first.number > 0 && !database.is_removed(entry.first);
  };
  return {{"robots", robots.size()},
          {"islands", std::max<size_t>(island_count(database, reference_member().layout()), 1)},
          {"submaps", std::ranges::count_if(database.summaries, has_map)},
          {"scans", scans},
          {"segments", segments},
          {"loop_closures", closures},
          {"resolution", basis_.resolution}};
}

void LocalTeam::save(const FilePath& folder, RunRecord record) {
  write_state(folder / kStateName, [&](Archive& out) {
    out(record);
    archive(out);
  });
}

void LocalTeam::checkpoint(const FilePath& folder, const RunRecord& record) {
  try {
    save(folder, record);
    remove(folder / "summary.json");  // It marks a run that has ended.
  } catch (const std::system_error& error) {
    warn(fmt::format("{}; the last checkpoint stands", error.what()));
  }
}

void LocalTeam::archive(Archive& archive) {
  archive(basis_.resolution);
  archive.choice(basis_.motion, Motion::free);
  const auto identity_of = [&](team::Identity identity) {
    archive(identity.id, identity.name, identity.priority);
    return identity;
  };
  size_t count = participants.size();
  bool has_station = station.has_value();
  archive(count, has_station, own_state);
  if (archive.is_loading()) own_state_version = archive.version();
  if (archive.version() >= 3) archive(own_state_version);
  archive.require(own_state_version <= archive.version(), "its version");
  archive.require(count > 0 || has_station, "the team");
  for (size_t i = 0; i < count; ++i) {
    std::string toml = archive.is_loading() ? "" : participants[i].settings;
    archive(toml);
    const team::Identity identity = identity_of(
        archive.is_loading() ? team::Identity() : participants[i].teamwork.member().identity());
    if (archive.is_loading()) {
      const Settings own = settings_from({}, parse_toml(toml, kStateName));
      participants.push_back({toml,
                              RobotAccess::around(Slam(own.slam)),
                              {{identity, basis_, config_, {}}, own.explorer.vehicle}});
    }
    SlamArchive::archive(archive, participants[i].slam());
    archive(participants[i].teamwork, participants[i].source);
    archive.each(participants[i].references,
                 [&](Track& track) { archive(track.label, track.poses); });
  }
  if (!has_station) return;
  const team::Identity identity = identity_of(station ? station->identity() : team::Identity());
  archive(archive.is_loading() ? add_station(identity) : *station);
}

}  // namespace cenote
