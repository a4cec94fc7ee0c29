// `cenote command` and `cenote key`.

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include "cenote/drivers/commands/commands.hpp"
#include "cenote/drivers/ros2/ros_encoding.hpp"
#include "cenote/drivers/settings/mission_setup.hpp"
#include "cenote/drivers/teams/team_node.hpp"
#include "cenote/planner/internal/mission/command.hpp"
#include "cenote/team/internal/coordination/order_sender.hpp"

namespace cenote {
namespace {

constexpr double kAnswerPatience = 12;  // s

// Returns the robot's refusal, which is empty if it has obeyed.
std::string ask_own_robot(const LiveConfig& live, const std::string& text) {
  constexpr double kTimeToMeet = 1;  // s
  const std::string topic = live.prefix + "/command";
  RosNode node(live.network);
  const Endpoint replies = node.subscribe({live.prefix + "/replies", "std_msgs/String"});
  const Endpoint commands = node.advertise({topic, "std_msgs/String"});
  std::optional<double> send_at;
  bool is_sent = false;
  for (const Stopwatch waited; waited.seconds() < kAnswerPatience; node.wait(0.05)) {
    if (!send_at && !node.types_subscribed_on(topic).empty())
      send_at = waited.seconds() + kTimeToMeet;
    if (send_at && waited.seconds() > *send_at && !std::exchange(is_sent, true))
      commands.write(encode_string(text));
    for (const Message& message : replies.take()) {
      const std::string reply = decode_string(message);
      if (reply.starts_with(text + "\n"))
        return reply.ends_with("\ndone") ? "" : reply.substr(text.size() + 1);
    }
  }
  throw InputError(topic, "no robot answered on this domain and network");
}

std::string ask_teammate(const Settings& settings, const std::string& text) {
  const std::optional<team::TeamKey> key = key_of(settings.mission);
  const std::string& name = settings.team.member;
  if (!key || name.empty()) throw InputError("a command to a team needs --to and --key");
  const team::MemberId id = live_identity_of(settings).id;
  RosNode node(team_network_of(settings));
  const TeamLink link(node, settings.team.name);
  team::OrderSender sender(id, *key);
  std::optional<team::Basis> basis;  // once the robot has been heard
  for (const Stopwatch waited; waited.seconds() < kAnswerPatience; node.wait(0.05)) {
    for (const std::string& bytes : link.receive()) {
      std::optional<team::Envelope> envelope;
      try {
        envelope = team::decoded(bytes);
      } catch (const InputError&) {
        continue;
      }
      const auto* status = std::get_if<team::RobotStatus>(&envelope->body);
      if (status == nullptr || status->name != name) continue;
      if (!std::exchange(basis, envelope->basis)) sender.add(envelope->sender, {name, 0, text});
      if (const auto answer = sender.hear(envelope->sender, *status))
        return answer->refusal.empty() ? "" : "refused: " + answer->refusal;
    }
    for (team::Signed& message : sender.due(waited.seconds()))
      link.send({team::encoded({id, *basis, std::move(message)})});
  }
  throw InputError("--to " + name, basis ? "the robot did not answer, and may be out of range"
                                         : "no such robot was heard on this domain and network");
}

}  // namespace

Facts send_command(const Request& request) {
  const Settings settings = settings_from(request);
  const std::string text =
      text_of(parse_command(fmt::format("{}", fmt::join(request.inputs, " "))));
  const std::string refusal = settings.team.name.empty() ? ask_own_robot(settings.live, text)
                                                         : ask_teammate(settings, text);
  if (!refusal.empty()) throw InputError(refusal);
  return {{"reply", std::string("done")}};
}

// Only its owner may read it, and it never replaces a file.
Facts make_key(const Request& request) {
  const std::string& path = request.inputs.front();
  const std::string text = team::TeamKey::new_secret() + "\n";
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (file < 0) throw InputError(path, "cannot be made: " + std::generic_category().message(errno));
  const bool is_whole = write(file, text.data(), text.size()) == std::ssize(text);
  if (close(file) != 0 || !is_whole) throw std::system_error(errno, std::generic_category(), path);
  return {{"out", path}};
}

}  // namespace cenote
