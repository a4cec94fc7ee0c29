#include "cenote/drivers/runs/log_plan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sstream>

#include <set>
#include "cenote/core/error.hpp"
#include "cenote/drivers/bags/open_log.hpp"
#include "cenote/drivers/checks/check_log.hpp"
#include "cenote/drivers/files/beams.hpp"
#include "cenote/drivers/results/comparison.hpp"
#include "cenote/drivers/results/reading_files.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/settings/ignored_inputs.hpp"
#include "cenote/filter/internal/sensors/front_end.hpp"

namespace cenote {
namespace {

// Knows a log again after it has been moved. Rounding keeps that true across builds.
uint32_t fingerprint_of(const Frame& frame) {
  std::string bytes;
  put(bytes, frame.time);
  put(bytes, frame.scan.hits.size());
  if (!frame.scan.hits.empty()) put(bytes, std::round(100 * frame.scan.hits.back().norm()));
  return crc_of(bytes);
}

void keep_own_readings(Settings& settings, Log& log) {
  ReadingTable& table = log.readings;
  read_reading_files(settings.replay, table);
  std::set<std::string> robots;
  for (const ReadingTable::Row& row : table.rows) robots.insert(row.robot);
  robots.erase("");
  const std::string& own = log.robot.empty() ? settings.team.member : log.robot;
  if (own.empty() ? robots.size() > 1 : !robots.empty() && !robots.contains(own))
    throw InputError(fmt::format("the ranges and sightings are by {}; choose with --name",
                                 fmt::join(robots, " and ")));
  std::erase_if(table.rows, [&](const ReadingTable::Row& row) {
    return !own.empty() && !row.robot.empty() && row.robot != own;
  });
  try {
    if (!table.rows.empty())
      table.reject_outside(log.sample(0).time, log.sample(log.size() - 1).time);
  } catch (const InputError&) {
    // The replay stops at a damaged scan too, and says why.
  }
  std::ranges::move(table.warnings(), std::back_inserter(log.warnings));
}

LogPlan opened(Settings settings) {
  ReplaySettings& replay = settings.replay;
  if (replay.log.empty()) throw InputError("this command needs a LOG");
  if (replay.odometry.empty() && replay.poses.empty())
    replay.odometry = odometry_beside(replay.log, log_options_of(settings));
  if (!replay.poses.empty() && !replay.odometry.empty() && replay.odometry != "none")
    throw InputError("give either --odometry or --poses, not both");
  if (!replay.poses.empty()) settings.slam.method = Method::known_poses;
  const LogOptions options = log_options_of(settings);
  std::unique_ptr<Log> log = open_log(replay.log, options);
  if (!options.poses.empty()) log->notes.push_back("poses from " + options.poses.string());
  if (!log->tables.empty())
    log->notes.push_back(fmt::format("tables used: {}", fmt::join(log->tables, ", ")));
  for (std::string* path : {&replay.log, &replay.odometry, &replay.poses, &replay.fixes,
                            &replay.beacon_survey, &replay.landmark_survey, &replay.antennas,
                            &settings.aerial.image, &settings.aerial.edges}) {
    if (path == &replay.log || (*path != "none" && exists(FilePath(*path))))
      *path = lasting_path(*path);
  }
  settings.gps.origin = log->gps.origin;
  if (!log->has_scans && !replay.poses.empty())
    throw InputError("--poses", "this log has no scans to map");
  if (!log->has_scans) settings.slam.weighing = Weighing::readings;

  keep_own_readings(settings, *log);
  for (const std::shared_ptr<Log>& teammate : log->teammates) {
    keep_own_readings(settings, *teammate);
    for (const std::string& each : teammate->readings.complaints) {
      if (std::ranges::count(log->readings.complaints, each) == 0)
        log->readings.complaints.push_back(each);
    }
    std::ranges::copy(teammate->warnings, std::back_inserter(log->warnings));
  }
  const size_t first = replay.first;
  const size_t end = replay.last < 0 ? log->size() : std::min(replay.last + size_t{1}, log->size());
  if (first >= log->size())
    throw InputError("--first", fmt::format("{} is past the log's {} scans", first, log->size()));
  if (end <= first)
    throw InputError("--last", fmt::format("{} is before --first {}", end - 1, first));
  const uint32_t fingerprint = fingerprint_of(log->sample(first));
  std::vector<Finding> findings = check_log(*log);
  return {std::move(settings),
          std::move(log),
          std::move(findings),
          end,
          {"replay", {}, first, fingerprint, first}};
}

// Scans from all along the log, since its start is often not typical of it.
std::vector<Frame> typical_frames(LogPlan& plan) {
  const size_t first = plan.record.next_scan;
  const size_t count = std::min<size_t>(plan.end - first, 12);
  std::vector<Frame> frames{plan.log->sample(first)};
  for (size_t i = 1; i < count; ++i) {
    try {
      frames.push_back(plan.log->sample(first + i * (plan.end - first) / count));
    } catch (const InputError&) {
      break;  // The replay stops there too, and says why.
    }
  }
  // Frames come without their readings, but images call for all six degrees of freedom.
  if (!plan.log->has_scans && !plan.log->readings.images.empty()) {
    for (Frame& frame : frames) frame.readings.images = {plan.log->readings.images.front()};
  }
  return frames;
}

std::optional<LogPlan> continuation(const Request& request, const SavedRun& saved) {
  const RunRecord& record = saved.record();
  if (record.command != "replay") return std::nullopt;
  const ReplaySettings before = saved.settings().replay;
  std::vector<Assignment> base = saved.assignments();
  if (record.has_ended) base.push_back({"replay.last", "-1", saved.path()});
  Settings settings = settings_from(request, base);
  const bool has_same_name = lasting_path(settings.replay.log) == before.log;
  const bool goes_on = settings.replay.first == before.first ||
                       static_cast<size_t>(settings.replay.first) == record.next_scan;
  if (!goes_on) return std::nullopt;
  settings.replay.first = before.first;
  try {
    LogPlan plan = opened(settings);
    if (plan.record.log_fingerprint != record.log_fingerprint)
      throw InputError(before.log, "no longer starts with the scan that the saved run saw there");
    plan.record = record;
    return plan;
  } catch (const InputError&) {
    if (has_same_name) throw;
    return std::nullopt;
  }
}

LogPlan extension(const Request& request, const SavedRun& saved) {
  std::vector<Assignment> base = saved.assignments();
  Settings settings = settings_from(request, base);
  const bool is_same_log = lasting_path(settings.replay.log) == saved.settings().replay.log;
  std::erase_if(base, [&](const Assignment& each) {
    const bool is_about_the_rig = each.key.ends_with("topic") || each.key == "replay.camera" ||
                                  each.key == "replay.depth_scale";
    return each.key.starts_with("replay.") && !is_about_the_rig &&
           (!is_same_log || each.key == "replay.last");
  });
  LogPlan plan = opened(settings_from(request, base));
  const double pause = plan.log->sample(plan.record.next_scan).time - saved.record().last_time;
  plan.starts_anywhere = !plan.log->has_times || pause <= 0 || pause > kLongestPause;
  plan.record.first_scan = 0;
  plan.record.wall_seconds = saved.record().wall_seconds;
  plan.record.update_ms = saved.record().update_ms;
  plan.record.history = saved.record().history;
  plan.record.particles_summed = saved.record().particles_summed;
  return plan;
}

}  // namespace

Frame LogPlan::frame(size_t index, bool is_first) const {
  Frame result = log->frame(index);
  if (settings.replay.odometry == "none" && settings.replay.poses.empty())
    result.odometry_from_body.reset();
  // The first pose sets the world's frame, which should have z up.
  if (is_first && log->hints.is_optical && !result.odometry_from_body)
    result.odometry_from_body = level_from_optical();
  return result;
}

Readings LogPlan::readings_between(double after, double until) const {
  Readings readings = log->readings.between(after, until);
  if (!log->track_images) return readings;
  // Earlier images are tracked too, so that a run that is resumed goes on alike.
  readings.images = log->track_images(until);
  std::erase_if(readings.images, [&](const FeatureImage& each) { return each.time <= after; });
  return readings;
}

std::vector<Frame> LogPlan::teammates_frames(size_t index, double after) const {
  std::vector<Frame> frames;
  for (const std::shared_ptr<Log>& teammate : log->teammates) {
    Frame& frame = frames.emplace_back(teammate->frame(index));
    frame.readings = teammate->readings.between(after, frame.time);
    drop_ignored(settings.replay, frame);
  }
  return frames;
}

void LogPlan::announce() const { cenote::announce(*log, findings); }

LogPlan fresh_plan_of(const Request& request, std::vector<Assignment> defaults) {
  LogPlan plan = opened(settings_from(request, defaults));
  if (plan.settings.slam.resolution == 0 && !plan.settings.earlier_run.empty())
    plan.settings.slam.resolution = read_earlier_map(plan.settings.earlier_run, 0).resolution();
  const std::vector<Frame> typical = typical_frames(plan);
  SlamConfig& slam = plan.settings.slam = with_defaults_from(plan.settings.slam, typical);
  const bool is_sonar = slam.weighing == Weighing::casting;
  if (!plan.log->has_scans || (!is_sonar && !are_sparse(typical))) return plan;
  const std::vector<Assignment> of_sensor = is_sonar ? sonar_defaults() : sparse_defaults();
  defaults.insert(defaults.begin(), of_sensor.begin(), of_sensor.end());
  slam.filter = settings_from(request, defaults).slam.filter;
  if (is_sonar && plan.log->readings.images.empty() && !plan.log->track_images &&
      (!typical.back().odometry_from_body || plan.settings.replay.odometry == "none"))
    plan.log->warnings.emplace_back(
        "a sonar's few beams can hardly be tracked without odometry; pass --odometry FILE");
  return plan;
}

LogPlan plan_of(const Request& request, const SavedRun* saved) {
  if (saved == nullptr) return fresh_plan_of(request);
  std::optional<LogPlan> plan = continuation(request, *saved);
  if (!plan) plan = extension(request, *saved);
  saved->reconcile(plan->settings);
  return *std::move(plan);
}

LogOptions log_options_of(const Settings& settings) {
  const ReplaySettings& replay = settings.replay;
  const bool has_none = replay.odometry == "none";
  LogOptions options{!replay.poses.empty() || has_none ? replay.poses : replay.odometry,
                     {},
                     replay.odometry_topic,
                     replay.camera,
                     replay.depth_scale,
                     settings.slam.motion.value_or(Motion::planar) == Motion::planar,
                     replay.fixes,
                     replay.imu_topic,
                     replay.ranges,
                     replay.landmarks};
  options.input = settings.input;
  options.gps = settings.gps;
  options.camera_topic = replay.camera_topic;
  options.beacons = replay.beacon_survey;
  options.landmarks = replay.landmark_survey;
  options.antennas = replay.antennas;
  options.robot = settings.team.member;
  options.has_no_scans = settings.slam.weighing == Weighing::readings;
  options.input.odometry.is_trusted = !replay.poses.empty();
  if (has_none) options.odometry_topic = "none";
  std::istringstream topics(replay.topic);
  for (std::string topic; std::getline(topics >> std::ws, topic, ',');)
    options.topics.push_back(topic);
  return options;
}

}  // namespace cenote
