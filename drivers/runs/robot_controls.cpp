#include "cenote/drivers/runs/robot_controls.hpp"

#include <fmt/core.h>

#include <thread>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/results/mission_tables.hpp"

namespace cenote {

void obey_and_log(Robot& robot, const std::function<Command()>& read, const std::string& source) {
  try {
    const Command command = read();
    RobotAccess(robot).obey(command);
    fmt::print(stderr, "done: {}\n", text_of(command));
  } catch (const InputError& error) {
    warn(fmt::format("refused a command from {}: {}", source, error.what()));
    throw;
  }
}

RobotControls::RobotControls(Viewer* viewer, bool accepts_commands)
    : viewer_(viewer), accepts_commands_(accepts_commands) {
  if (viewer_ != nullptr && accepts_commands_)
    fmt::print(stderr, "steer the robot at {}\n", viewer_->control_url());
}

// The operator picked places in the map as it was shown, which a closure may have moved since.
void RobotControls::attend(Robot& robot) {
  if (viewer_ == nullptr || !accepts_commands_) return;
  viewer_->attend_to_commands([&](const std::string& text, size_t revision) {
    const auto read = [&] {
      Command command = parse_command(text);
      const auto shown = shown_.find(revision);
      if (shown == shown_.end() || command.points.empty()) return command;
      const Belief belief(robot.slam());
      const bool is_area = command.verb == Command::Verb::keep_out;
      const Vector3 middle = (command.points.front() + command.points.back()) / 2;
      for (Vector3& point : command.points) {
        const Vector3 picked = is_area ? middle : point;
        point += belief.moved_since(shown->second, picked) - picked;
      }
      return command;
    };
    obey_and_log(robot, read, "the viewer");
    return std::string("done");
  });
}

void RobotControls::complete(Scene& scene, Robot& robot) {
  constexpr size_t kRevisionsKept = 8;
  const Orders* orders = RobotAccess(robot).orders();
  if (orders == nullptr) return;
  scene.goals = orders->reports();
  scene.areas = orders->areas();
  scene.takes_commands = accepts_commands_;
  const Placements& placements = Belief(robot.slam()).placements();
  shown_[scene.revision = placements.revision] = placements;
  if (shown_.size() > kRevisionsKept) shown_.erase(shown_.begin());
}

// Those that had ended before a resumed run's first step are no news.
std::vector<std::string> RobotControls::report_outcomes(const Robot& robot) {
  const std::vector<GoalReport> goals = robot.goals();
  const auto ended = static_cast<size_t>(
      std::ranges::find(goals, GoalReport::Outcome::pending, &GoalReport::outcome) - goals.begin());
  std::vector<std::string> sentences;
  for (size_t i = std::exchange(reported_, ended).value_or(ended); i < ended; ++i)
    fmt::print(stderr, "{}\n", sentences.emplace_back(sentence_about(goals[i], i)));
  return sentences;
}

Pacer::Pacer(const Settings& settings)
    : pace_(settings.explore.pace == 0 && settings.mission.accepts_commands
                ? 1
                : settings.explore.pace) {}

void Pacer::wait(double period) {
  if (pace_ == 0) return;
  std::this_thread::sleep_for(
      std::chrono::duration<double>(period / pace_ - since_last_.seconds()));
  since_last_ = {};
}

}  // namespace cenote
