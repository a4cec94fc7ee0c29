#include "cenote/tools/cli/live_run.hpp"

#include <fmt/core.h>

#include <utility>
#include "cenote/core/internal/statistics.hpp"
#include "cenote/segslam/internal/resumption.hpp"
#include "cenote/tools/cli/mission_tables.hpp"

namespace cenote {

LiveRun::LiveRun(Run& run, const Settings& settings, const LiveFeed& feed, LiveOutput& output,
                 Helm* helm, LiveTeam* team)
    : run_(run),
      settings_(settings),
      feed_(feed),
      output_(output),
      helm_(helm),
      team_(team),
      explorer_(settings.explorer) {
  run_.begin([this] { return narrative_; },
             [this](Archive& archive) {
               if (team_ != nullptr) archive(*team_);
             });
}

void LiveRun::start_anywhere() {
  Resumption::start_new_log(run_.slam());
  lost_after_ = run_.slam().closures().size();
}

// A closure enters the record when its segment ends, which is when it joins two islands.
bool LiveRun::has_rejoined() const {
  const std::vector<Closure> closures = run_.slam().closures();
  const auto is_accepted = [](const Closure& closure) { return closure.refusal.empty(); };
  return std::ranges::any_of(std::span(closures).subspan(*lost_after_), is_accepted) &&
         run_.slam().island_count() == 1;
}

void LiveRun::take(Frame frame) {
  constexpr size_t kGapsKept = 9;
  if (last_time_ && frame.time > *last_time_) gaps_.push_back(frame.time - *last_time_);
  if (gaps_.size() > kGapsKept) gaps_.pop_front();
  last_time_ = frame.time;
  since_frame_ = {};
  if (run_.scans() == 0 && feed_.maker()->is_optical() && !frame.odometry_from_body)
    frame.odometry_from_body = level_from_optical();

  const Slam& slam = run_.slam();
  const size_t losses = slam.losses().size();
  if (team_ != nullptr) team_->mask(frame, run_.slam());
  run_.update(frame);
  if (team_ != nullptr) team_->share(run_.slam());
  if (slam.losses().size() > losses) {
    lost_after_ = slam.closures().size();
  } else if (lost_after_ && has_rejoined()) {
    lost_after_.reset();
  }
  if (helm_ != nullptr) drive();
  attend_team(true);
  publish_estimate(frame);
  if (output_.wants_map()) publish_map();
  run_.checkpoint_if_due();
}

double LiveRun::period() const {
  return gaps_.empty() ? 1 / settings_.sensor.rate
                       : percentile(std::vector(gaps_.begin(), gaps_.end()), 0.5);
}

double LiveRun::patience() const { return std::max(settings_.live.stale_seconds, 2.5 * period()); }

void LiveRun::drive() {
  if (lost_after_) return helm_->command({}, 0);
  if (helm_->has_stopped()) explorer_.note_stop();
  const Stopwatch watch;
  if (team_ != nullptr) Company::give(explorer_, team_->company(run_.slam()));
  plan_ = explorer_.plan(run_.slam(), period());
  const double time_left = patience() - since_frame_.seconds();
  helm_->command(time_left > 0 ? plan_.command : VelocityCommand(), time_left);
  narrative_.plan_ms.push_back(1e3 * watch.seconds());
  narrative_.decisions.insert(narrative_.decisions.end(), plan_.decisions.begin(),
                              plan_.decisions.end());
  output_.path(feed_.last_stamp(), plan_.path);
  run_.note_plan(explorer_, plan_.path);
}

void LiveRun::attend_team(bool has_new_scan) {
  const bool is_driving = helm_ != nullptr && !lost_after_ && !is_paused_;
  if (team_ != nullptr)
    team_->attend(run_.slam(), is_driving ? &plan_ : nullptr, Company::claim_of(explorer_),
                  has_new_scan);
}

void LiveRun::publish_estimate(const Frame& frame) {
  constexpr size_t kScansForACovariance = 5;
  const Rig& rig = feed_.maker()->rig();
  const Pose map_from_body = run_.slam().world_from_body();
  if (covariance_.isZero(0) || run_.scans() % kScansForACovariance == 0)
    covariance_ = run_.slam().covariance();
  output_.pose(feed_.last_stamp(), map_from_body, covariance_);
  if (!rig.odometry) {
    output_.transform(feed_.last_stamp(), rig.body, map_from_body);
  } else if (frame.odometry_from_body) {
    output_.transform(feed_.last_stamp(), rig.odometry_frame,
                      map_from_body * frame.odometry_from_body->inverse());
  }
}

void LiveRun::publish_map() {
  const std::vector<double>& band = settings_.convert.band;
  if (team_ != nullptr) {
    if (!with_team_) with_team_.emplace(settings_.slam.resolution);
    with_team_->update(run_.slam().live_map(), team_->company(run_.slam()).map);
  }
  output_.map(feed_.last_stamp(), with_team_ ? with_team_->map() : run_.slam().live_map(),
              band.empty() ? std::nullopt : std::optional(HeightBand{band[0], band[1]}));
  scans_in_map_ = run_.scans();
}

void LiveRun::obey(const std::string& command) {
  if (command == "save") {
    try {
      run_.save();
    } catch (const std::system_error& error) {
      return fmt::print(stderr, "warning: {}\n", error.what());
    }
  } else if (command == "pause" || command == "resume" || command == "go_home" ||
             command == "home") {
    is_paused_ = command == "pause";
    explorer_.set_paused(is_paused_);
    if (command == "resume") lost_after_.reset();
    if (command.ends_with("home")) explorer_.go_home();
  } else {
    return fmt::print(stderr, "warning: {} is not pause, resume, save or go_home\n",
                      in_quotes(command.substr(0, 40)));
  }
  fmt::print(stderr, "done: {}\n", command);
}

std::string LiveRun::state() const {
  if (has_ended()) return stop_reason_of(plan_.status);
  constexpr double kPatienceWhenMapping = 2;  // s; with no robot to stop, a late scan is no news
  if (since_frame_.seconds() > std::max(patience(), helm_ != nullptr ? 0 : kPatienceWhenMapping))
    return "stale";
  if (lost_after_) return "lost";
  return is_paused_ ? "paused" : helm_ != nullptr ? "exploring" : "mapping";
}

Facts LiveRun::counts() const {
  Facts facts{{"dropped_scans", feed_.dropped()}, {"malformed_messages", feed_.malformed()}};
  if (team_ != nullptr) append(facts, team_->facts());
  return facts;
}

void LiveRun::warn_of_losses() {
  constexpr double kSecondsBetweenWarnings = 3;
  if (since_warning_.seconds() < kSecondsBetweenWarnings) return;
  since_warning_ = {};
  if (const size_t more = feed_.dropped() - std::exchange(dropped_reported_, feed_.dropped());
      more > 0)
    fmt::print(stderr,
               "warning: dropped {} old scans to keep up; fewer --particles or a coarser "
               "--resolution would help\n",
               more);
  if (const size_t more = feed_.malformed() - std::exchange(malformed_reported_, feed_.malformed());
      more > 0)
    fmt::print(stderr, "warning: skipped {} malformed messages; the last was {}\n", more,
               feed_.complaint());
}

void LiveRun::announce(const std::string& state) const {
  if (state != "stale" && state != "lost") return fmt::print(stderr, "{}\n", state);
  fmt::print(stderr, "warning: {}{}\n",
             state == "stale" ? "the scans have stopped" : "tracking is lost",
             helm_ != nullptr ? ", so the robot is told to stop" : "");
}

void LiveRun::attend() {
  for (const std::string& command : output_.take_commands()) obey(command);
  warn_of_losses();
  attend_team(false);
  if ((scans_in_map_ < run_.scans() || team_ != nullptr) && output_.wants_map()) publish_map();
  const std::string now = state();
  if (now == last_state_ && since_status_.seconds() < 1) return;
  if (now != last_state_) announce(now);
  last_state_ = now;
  since_status_ = {};
  Facts status{
      {"state", now}, {"scans", run_.scans()}, {"loop_closures", run_.slam().loop_closure_count()}};
  append(status, counts());
  output_.status(json_of(status));
}

Facts LiveRun::finish() {
  if (helm_ != nullptr) helm_->command({}, 0);
  attend();
  publish_map();
  output_.flush();
  const std::vector<Frontier> frontiers = explorer_.frontiers_left();
  run_.end(has_ended());
  if (team_ != nullptr) team_->finish(run_.slam(), run_.folder());
  Facts facts{{"stop_reason", stop_reason_of(plan_.status)}};
  append(facts, counts());
  if (helm_ == nullptr) return run_.finish(facts);
  append(facts, {{"stop_detail", has_ended() ? plan_.reason : "asked to stop"},
                 {"frontiers_left", frontiers.size()},
                 {"plan_ms_p50", percentile(narrative_.plan_ms, 0.5)},
                 {"plan_ms_p99", percentile(narrative_.plan_ms, 0.99)}});
  return run_.finish(facts, {{"decisions.csv",
                              decision_table(narrative_.decisions, settings_.explorer.map_samples)},
                             {"frontiers.csv", frontier_table(frontiers)}});
}

}  // namespace cenote
