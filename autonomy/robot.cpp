#include "cenote/autonomy/robot.hpp"

#include "cenote/autonomy/internal/defaults.hpp"
#include "cenote/autonomy/internal/robot_state.hpp"
#include "cenote/core/internal/stopwatch.hpp"
#include "cenote/planner/internal/explorer_access.hpp"

namespace cenote {

RobotStep Robot::step(Frame frame) {
  auto& [slam, explorer, team, perception, clock, interlock, unsettled] = *state_;
  if (unsettled) state_->settle_on(frame);
  clock.advance(frame.time);
  RobotStep step;

  const Stopwatch updating;
  if (perception) perception->complete(frame, slam);
  if (team != nullptr) team->mask(frame, slam);
  step.world_from_body = slam.update(frame);
  if (team != nullptr) {
    team->share(slam);
    team->deliver_commands(slam, [this](const Command& each) { RobotAccess(*this).obey(each); });
  }
  interlock.check(frame, slam, perception && perception->sensing(0).view.is_all_round());
  step.is_lost = interlock.is_lost();
  step.update_ms = 1e3 * updating.seconds();

  const Stopwatch planning;
  const bool drives = explorer && !interlock.holds();
  if (explorer) step.plan = drives ? state_->plan() : state_->stop();
  const Pose odometry_from_body = frame.odometry_from_body.value_or(step.world_from_body);
  step.odometry_velocity =
      (odometry_from_body * step.world_from_body.inverse()).linear() * step.plan.velocity;
  step.plan_ms = 1e3 * planning.seconds();

  if (team != nullptr)
    team->announce(slam, drives ? &step.plan : nullptr,
                   drives ? ExplorerAccess::report(*explorer) : MissionReport());
  return step;
}

Plan Robot::State::plan() {
  return ExplorerAccess::plan(
      *explorer, slam, clock.period(), perception->sensing(clock.elapsed()),
      team != nullptr ? std::optional(team->teammates(slam)) : std::nullopt);
}

Plan Robot::State::stop() {
  explorer->note_stop();
  return interlock.plan();
}

Robot::Robot(const RobotConfig& config)
    : state_(std::make_unique<State>(Slam(
          config.explorer ? with_defaults_for(*config.explorer, config.slam, {}) : config.slam))) {
  if (!config.explorer) return;
  RobotAccess(*this).explore(*config.explorer, config.period);
  state_->unsettled = config;
}

Robot::Robot(Robot&& other) noexcept = default;
Robot& Robot::operator=(Robot&& other) noexcept = default;
Robot::~Robot() = default;

void Robot::set_paused(bool is_paused) {
  if (state_->explorer) state_->explorer->set_paused(is_paused);
  if (!is_paused) state_->interlock.overrule();
}

void Robot::go_home() {
  if (state_->explorer) state_->explorer->go_home();
}

void Robot::go_to(const std::vector<Vector3>& goals) { state_->steered().go_to(goals); }
void Robot::explore() { state_->steered().explore(); }
void Robot::keep_out_of(const std::vector<Box>& areas) { state_->steered().keep_out_of(areas); }

std::vector<GoalReport> Robot::goals() const {
  return state_->explorer ? state_->explorer->goals() : std::vector<GoalReport>();
}

void Robot::note_stop() {
  if (state_->explorer) state_->explorer->note_stop();
}

Slam& Robot::slam() { return state_->slam; }

const Slam& Robot::slam() const { return state_->slam; }

std::vector<Frontier> Robot::frontiers_left() const {
  return state_->explorer ? state_->explorer->frontiers_left() : std::vector<Frontier>();
}

}  // namespace cenote
