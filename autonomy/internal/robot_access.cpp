#include "cenote/autonomy/internal/defaults.hpp"

#include <utility>
#include "cenote/autonomy/internal/robot_state.hpp"
#include "cenote/core/error.hpp"
#include "cenote/core/internal/archive.hpp"
#include "cenote/planner/internal/explorer_access.hpp"
#include "cenote/segslam/internal/slam_archive.hpp"

namespace cenote {

void Robot::State::settle_on(const Frame& first) {
  const RobotConfig config = *std::exchange(unsettled, std::nullopt);
  slam = Slam(with_defaults_for(config.explorer.value(), config.slam, {&first, 1}));
}

Explorer& Robot::State::steered() {
  if (!explorer) throw InputError("this robot only maps, so it cannot be sent anywhere");
  return *explorer;
}

Robot RobotAccess::around(Slam slam) {
  Robot robot({});
  robot.slam() = std::move(slam);
  return robot;
}

void RobotAccess::explore(const ExplorerConfig& config, double period, double patience) {
  if (!(period > 0 && period <= 1e3))
    throw InputError("period", "must be above 0 and at most 1000 s");
  state_.explorer.emplace(config);
  state_.perception.emplace(config);
  state_.clock = FrameClock(period);
  state_.interlock.set_patience(patience);
}

void RobotAccess::join(Teamwork& team) { state_.team = &team; }

void RobotAccess::start_anywhere() {
  SlamArchive::start_new_log(state_.slam);
  state_.interlock.note_loss(state_.slam);
}

void RobotAccess::obey(const Command& command) {
  // A robot that only maps has nothing to pause or to call home.
  if (state_.explorer || command.verb < Command::Verb::pause)
    ExplorerAccess::orders(state_.steered()).obey(command);
  if (command.verb == Command::Verb::resume) state_.interlock.overrule();
}

Orders* RobotAccess::orders() {
  return state_.explorer ? &ExplorerAccess::orders(*state_.explorer) : nullptr;
}

const Explorer* RobotAccess::explorer() const {
  return state_.explorer ? &*state_.explorer : nullptr;
}

std::optional<Sensing> RobotAccess::sensing() const {
  return state_.perception ? std::optional(state_.perception->sensing(state_.clock.elapsed()))
                           : std::nullopt;
}

double RobotAccess::period() const { return state_.clock.period(); }

bool RobotAccess::lacks_input() const { return state_.interlock.lacks_input(); }

void RobotAccess::archive(Archive& archive) {
  ExplorerAccess::archive(archive, state_.explorer.value(), state_.slam);
  if (archive.version() >= 4) archive(*state_.perception, state_.clock, state_.interlock);
}

}  // namespace cenote
