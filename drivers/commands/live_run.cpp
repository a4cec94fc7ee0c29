#include "cenote/drivers/commands/live_run.hpp"

#include <fmt/core.h>

#include <utility>
#include "cenote/core/internal/statistics.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/results/mission_tables.hpp"
#include "cenote/drivers/settings/mission_setup.hpp"
#include "cenote/filter/internal/inertial/config.hpp"
#include "cenote/filter/internal/odometry/inertial_odometry.hpp"
#include "cenote/segslam/internal/belief.hpp"
#include "cenote/segslam/internal/slam_archive.hpp"

namespace cenote {

LiveRun::LiveRun(Run& run, const Settings& settings, const LiveFeed& feed, LiveOutput& output,
                 VelocityCommander* commander, LiveTeam* team, SavedRun* saved)
    : run_(run),
      settings_(settings),
      feed_(feed),
      output_(output),
      commander_(commander),
      team_(team),
      commands_(run, settings, output) {
  if (commander_ != nullptr)
    RobotAccess(run_.robot()).explore(explorer_config_of(settings), 1 / settings.sensor.rate);
  const MissionSettings before = saved != nullptr ? resume_from(*saved) : MissionSettings();
  if (commander_ != nullptr) give_orders(run_.robot(), settings.mission, before);
  Belief(run_.slam()).set_schedule(Schedule::when_done);
  run_.robot().set_paused(settings.live.starts_paused);
  run_.begin([this] { return report_content_; },
             [this](Archive& archive) {
               const Orders* given = RobotAccess(run_.robot()).orders();
               Orders orders = given != nullptr ? *given : Orders(settings_.explorer);
               archive(orders);
               if (team_ != nullptr) archive(*team_);
             });
}

// A robot with no goal left starts its work afresh, and a station gives its own goals again.
MissionSettings LiveRun::resume_from(SavedRun& saved) {
  if (saved.record().command != "live") return {};
  Settings before = saved.settings();
  Orders orders(explorer_config_of(settings_));
  if (saved.rest().version() >= 9) saved.rest()(orders);
  if (team_ != nullptr && before.team.name == settings_.team.name) saved.rest()(*team_);
  if (orders.next_goal() == nullptr || before.mission.is_base_led)
    orders.obey({Command::Verb::explore});
  if (commander_ != nullptr) *RobotAccess(run_.robot()).orders() = std::move(orders);
  before.mission.is_base_led = false;
  return before.mission;
}

void LiveRun::take(Frame frame) {
  since_frame_ = {};
  if (run_.scans() == 0 && feed_.maker()->hints().is_optical && !frame.odometry_from_body)
    frame.odometry_from_body = level_from_optical();

  if (commander_ != nullptr && commander_->has_stopped()) run_.robot().note_stop();
  if (team_ != nullptr) RobotAccess(run_.robot()).join(team_->listen());
  run_.set_gps_origin(feed_.gps().origin);
  step_ = run_.step(std::move(frame));
  if (commander_ != nullptr) drive();
  if (team_ != nullptr) team_->attend(run_.slam(), true);
  publish_estimate();
  if (output_.wants_map()) publish_map();
  run_.checkpoint_if_due();
}

double LiveRun::patience() const {
  return feed_.clock().slowness() *
         std::max(settings_.live.stale_seconds, 2.5 * RobotAccess(run_.robot()).period());
}

// A command that comes too late is not sent.
void LiveRun::drive() {
  const Plan& plan = step_.plan;
  const double time_left = patience() - since_frame_.seconds();
  const Rig& rig = feed_.maker()->rig();
  Header header{feed_.clock().now(), rig.body};
  VelocityCommand command = plan.command;
  const Pose named_from_body = feed_.named_from_body();
  command.linear = named_from_body.linear() * command.linear;
  command.yaw_rate *= named_from_body(2, 2) < -0.5 ? -1 : 1;
  if (settings_.live.velocity_frame == VelocityFrame::odometry) {
    header.frame = rig.odometry ? rig.odometry_frame : settings_.live.map_frame;
    const Pose& published = feed_.published_from_odometry();
    command.linear = published.linear() * step_.odometry_velocity;
    command.yaw_rate = plan.command.yaw_rate * (published(2, 2) < -0.5 ? -1 : 1);
  }
  commander_->command(header, time_left > 0 && !has_ended() ? command : VelocityCommand(),
                      time_left);
  report_content_.plan_ms.push_back(step_.plan_ms);
  report_content_.decisions.insert(report_content_.decisions.end(), plan.decisions.begin(),
                                   plan.decisions.end());
  output_.path(feed_.last_stamp(), plan.path);
}

void LiveRun::publish_estimate() {
  constexpr size_t kScansForACovariance = 5;
  const Pose map_from_body = run_.slam().world_from_body();
  if (covariance_.isZero(0) || run_.scans() % kScansForACovariance == 0)
    covariance_ = run_.slam().covariance();
  output_.pose(feed_.last_stamp(), map_from_body, covariance_);
  publish_imu_poses({seconds_of(feed_.last_stamp()), map_from_body});
  if (const std::optional<LiveFeed::Root>& root = feed_.root())
    output_.transform(feed_.maker()->rig().tf_topic, feed_.last_stamp(), root->frame,
                      map_from_body * root->root_from_body.inverse(), root->is_fixed);
}

// Without the inertial filter, the last two poses give the velocity, and the map's z is up.
void LiveRun::publish_imu_poses(const StampedPose& now) {
  const Pose map_from_track = run_.slam().world_from_track();
  const std::optional<StampedPose> before =
      std::exchange(last_tracked_, StampedPose{now.time, map_from_track.inverse() * now.pose});
  if (!feed_.imu_source() || step_.is_lost || !before || now.time <= before->time) return;
  const InertialOdometry& inertial = Belief(run_.slam()).inertial();
  const Vector3 shift = now.pose.translation() - map_from_track * before->pose.translation();
  output_.follow_imu(inertial.is_tracking()
                         ? inertial.state().moved_by(now.pose)
                         : InertialState{now.time, now.pose, shift / (now.time - before->time),
                                         Vector3(0, 0, -kInertial.gravity)},
                     *feed_.imu_source());
}

void LiveRun::publish_map() {
  const std::vector<double>& band = settings_.convert.band;
  if (team_ != nullptr) {
    if (!with_team_) with_team_.emplace(settings_.slam.resolution);
    with_team_->update(run_.slam().live_map(), team_->teammates_map(run_.slam()));
  }
  output_.map(feed_.last_stamp(), with_team_ ? with_team_->map() : run_.slam().live_map(),
              band.empty() ? std::nullopt : std::optional(HeightBand{band[0], band[1]}));
  scans_in_map_ = run_.scans();
}

std::string LiveRun::state() const {
  if (has_ended()) return stop_reason_of(step_.plan.status);
  constexpr double kPatienceWhenMapping = 2;  // s; with no robot to stop, a late scan is no news
  if (since_frame_.seconds() >
      std::max(patience(), commander_ != nullptr ? 0 : kPatienceWhenMapping))
    return "stale";
  if (commander_ != nullptr && RobotAccess(run_.robot()).lacks_input()) return "stale";
  if (step_.is_lost) return "lost";
  if (commands_.is_paused()) return "paused";
  const Orders* orders = RobotAccess(run_.robot()).orders();
  if (orders == nullptr) return "mapping";
  if (orders->next_goal() != nullptr) return "going";
  return orders->task() == Orders::Task::wait ? "idle" : "exploring";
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
    warn(
        fmt::format("dropped {} old scans to keep up; fewer --particles or a coarser "
                    "--resolution would help",
                    more));
  if (const size_t more = feed_.malformed() - std::exchange(malformed_reported_, feed_.malformed());
      more > 0)
    warn(fmt::format("skipped {} malformed messages; the last was {}", more, feed_.complaint()));
}

void LiveRun::announce(const std::string& state) const {
  if (state != "stale" && state != "lost") return fmt::print(stderr, "{}\n", state);
  warn(fmt::format("{}{}",
                   state == "stale"
                       ? "the scans have stopped or are empty, or the odometry has stopped"
                       : "tracking is lost",
                   commander_ != nullptr ? ", so the robot is told to stop" : ""));
}

void LiveRun::attend() {
  commands_.attend();
  run_.controls().attend(run_.robot());
  warn_of_losses();
  if (commander_ != nullptr) commander_->follow_subscribers();
  if (team_ != nullptr) team_->attend(run_.slam(), false);
  if ((scans_in_map_ < run_.scans() || team_ != nullptr) && output_.wants_map()) publish_map();
  const std::string now = state();
  if (now == last_state_ && since_status_.seconds() < 1) return;
  if (now != last_state_) announce(now);
  last_state_ = now;
  since_status_ = {};
  Facts status{
      {"state", now}, {"scans", run_.scans()}, {"loop_closures", run_.slam().loop_closure_count()}};
  append(status, counts());
  append(status, goal_facts(run_.robot().goals()));
  output_.status(json_of(status));
}

Facts LiveRun::finish() {
  if (commander_ != nullptr) commander_->stop();
  attend();
  publish_map();
  output_.flush();
  const std::vector<Frontier> frontiers = run_.robot().frontiers_left();
  run_.end(has_ended());
  if (team_ != nullptr) team_->finish(run_.robot(), step_.plan, run_.folder(), run_.reporter());
  Facts facts{{"stop_reason", stop_reason_of(step_.plan.status)}};
  append(facts, counts());
  if (commander_ == nullptr) return run_.finish(facts);
  append(facts, {{"stop_detail", has_ended() ? step_.plan.reason : "asked to stop"},
                 {"frontiers_left", frontiers.size()},
                 {"plan_ms_p50", percentile(report_content_.plan_ms, 0.5)},
                 {"plan_ms_p99", percentile(report_content_.plan_ms, 0.99)}});
  return run_.finish(
      facts,
      {{"decisions.csv", decision_table(report_content_.decisions, settings_.explorer.map_samples)},
       {"frontiers.csv", frontier_table(frontiers)}});
}

}  // namespace cenote
