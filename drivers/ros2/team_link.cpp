#include "cenote/drivers/ros2/team_link.hpp"

#include "cenote/core/error.hpp"
#include "cenote/core/internal/stopwatch.hpp"
#include "cenote/drivers/ros2/ros_encoding.hpp"

namespace cenote {
namespace {

Channel best_effort(const std::string& team, const std::string& name) {
  return {"/cenote_team/" + team + "/" + name, "cenote_msgs/Packet", {500, false}};
}

Channel records_of(const std::string& team) {
  return {"/cenote_team/" + team + "/records", "cenote_msgs/Packet", {1000}};
}

Channel text_channel_of(const std::string& team, const std::string& name) {
  return {"/cenote_team/" + team + "/" + name, "std_msgs/String"};
}

template <typename Decode>
void read_each(const Endpoint& reader, std::vector<std::string>& texts, Decode&& decode) {
  for (const Message& message : reader.take()) {
    std::string& text = texts.emplace_back();
    try {
      text = decode(message);
    } catch (const InputError&) {
      continue;  // It stays empty, for the reader to refuse and count.
    }
  }
}

}  // namespace

TeamLink::TeamLink(RosNode& node, const std::string& team)
    : beacons_out_(node.advertise(best_effort(team, "beacons"))),
      beacons_in_(node.subscribe(best_effort(team, "beacons"))),
      records_out_(node.advertise(records_of(team))),
      records_in_(node.subscribe(records_of(team))),
      updates_out_(node.advertise(best_effort(team, "updates"))),
      updates_in_(node.subscribe(best_effort(team, "updates"))),
      commands_out_(node.advertise(best_effort(team, "commands"))),
      commands_in_(node.subscribe(best_effort(team, "commands"))),
      corrections_(node.subscribe(text_channel_of(team, "corrections"))),
      replies_(node.advertise(text_channel_of(team, "replies"))) {}

void TeamLink::send(const std::vector<team::Packet>& packets) const {
  const std::array writers{&beacons_out_, &records_out_, &updates_out_, &commands_out_};
  for (const team::Packet& packet : packets)
    writers.at(static_cast<size_t>(packet.kind))->write(CdrWriter().bytes(packet.bytes).data());
}

std::vector<std::string> TeamLink::receive() const {
  std::vector<std::string> packets;
  for (const Endpoint* reader : {&records_in_, &beacons_in_, &updates_in_, &commands_in_})
    read_each(*reader, packets, [](const Message& each) { return MessageReader(each).bytes(); });
  return packets;
}

std::vector<std::string> TeamLink::take_corrections() const {
  std::vector<std::string> texts;
  read_each(corrections_, texts, decode_string);
  return texts;
}

void TeamLink::reply(const std::string& text) const { replies_.write(encode_string(text)); }

// It is sent only once, since a move that is repeated would add up.
std::string ask_leader(RosNode& node, const std::string& team, const std::string& correction) {
  constexpr double kPatience = 12;  // s
  constexpr double kTimeToMeetAll = 2;
  const Endpoint beacons = node.subscribe(best_effort(team, "beacons"));
  const Endpoint replies = node.subscribe(text_channel_of(team, "replies"));
  const Endpoint corrections = node.advertise(text_channel_of(team, "corrections"));
  const auto wait_for = [&](double seconds, auto&& is_done) {
    for (const Stopwatch waited; waited.seconds() < seconds; node.wait(0.05)) {
      if (is_done(!beacons.take().empty())) return true;
    }
    return false;
  };
  if (!wait_for(kPatience, std::identity()))
    throw InputError("--team " + team, "no member was heard on this domain and network");
  wait_for(kTimeToMeetAll, [](bool) { return false; });
  corrections.write(encode_string(correction));
  std::vector<std::string> texts;
  const auto is_answered = [&](bool) {
    read_each(replies, texts, decode_string);
    std::erase_if(texts,
                  [&](const std::string& text) { return !text.starts_with(correction + "\n"); });
    return !texts.empty();
  };
  if (!wait_for(kPatience, is_answered))
    throw InputError("--team " + team, "its leader did not answer, and may be out of range");
  return texts.front().substr(correction.size() + 1);
}

}  // namespace cenote
