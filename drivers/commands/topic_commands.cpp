#include "cenote/drivers/commands/topic_commands.hpp"

#include <fmt/core.h>

#include "cenote/drivers/files/diagnostics.hpp"

namespace cenote {

TopicCommands::TopicCommands(Run& run, const Settings& settings, LiveOutput& output)
    : run_(run), settings_(settings), output_(output), is_paused_(settings.live.starts_paused) {}

void TopicCommands::attend() {
  const auto answer = [&](const std::string& text, auto&& take) {
    try {
      take();
      output_.reply(text + "\ndone");
    } catch (const std::runtime_error& error) {
      output_.reply(text + "\nrefused: " + error.what());
    }
  };
  for (const std::string& text : output_.take_commands()) answer(text, [&] { take_text(text); });
  for (const Transform& goal : output_.take_goals())
    answer(settings_.live.goal_topic, [&] { take_goal(goal); });
  for (const std::string& sentence : run_.controls().report_outcomes(run_.robot()))
    output_.reply(sentence);
}

bool TopicCommands::is_paused() const {
  const Orders* orders = RobotAccess(run_.robot()).orders();
  return orders != nullptr ? orders->is_paused() : is_paused_;
}

// Anyone may stop a robot. Resuming and going home need no option, unless it has a key.
void TopicCommands::check_allowed(Command::Verb verb) const {
  const MissionSettings& mission = settings_.mission;
  const bool is_basic = verb == Command::Verb::resume || verb == Command::Verb::go_home;
  if (verb == Command::Verb::pause || (is_basic && mission.key_file.empty())) return;
  if (!is_basic && !mission.accepts_commands)
    throw InputError("this robot was not started with --accept-commands");
  if (!settings_.live.network.is_loopback() && !mission.trusts_ros_network)
    throw InputError(
        "it is not signed, and this robot's topics reach beyond loopback; use `cenote command "
        "--team`, or set mission.trust_ros_network");
}

void TopicCommands::take_text(const std::string& text) {
  const std::string source = settings_.live.prefix + "/command";
  const size_t start = std::min(text.find_first_not_of(" \t\r\n"), text.size());
  if (lower_case(text.substr(start, text.find_last_not_of(" \t\r\n") + 1 - start)) == "save") {
    try {
      run_.save();
    } catch (const std::system_error& error) {
      warn(error.what());
      throw;
    }
    return fmt::print(stderr, "done: save\n");
  }
  obey_and_log(
      run_.robot(),
      [&] {
        Command command = parse_command(text);
        check_allowed(command.verb);
        if (command.verb >= Command::Verb::pause) is_paused_ = command.verb == Command::Verb::pause;
        return command;
      },
      source);
}

// RViz puts every goal at a height of zero, where a drone keeps its own.
void TopicCommands::take_goal(const Transform& goal) {
  const auto read = [&] {
    check_allowed(Command::Verb::goal);
    const std::string& frame = settings_.live.map_frame;
    if (!goal.header.frame.empty() && goal.header.frame != frame)
      throw InputError(fmt::format("it is in the frame {}, and not in {}",
                                   in_quotes(goal.header.frame.substr(0, 40)), frame));
    const Vector3 place = goal.parent_from_child.translation();
    return Command{Command::Verb::goal, {place}, place.z() != 0};
  };
  obey_and_log(run_.robot(), read, settings_.live.goal_topic);
}

}  // namespace cenote
