#include "cenote/drivers/teams/team_node.hpp"

#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>
#include <random>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/drivers/teams/team_folder.hpp"

namespace cenote {
namespace {

void require_name(const std::string& name, const char* flag) {
  if (!team::is_valid_name(name))
    throw InputError(flag, in_quotes(name) + " is not up to 64 letters, digits and underscores");
}

}  // namespace

Network team_network_of(const Settings& settings) {
  require_name(settings.team.name, "--team");
  const Network& own = settings.team.network;
  Network network = own.is_loopback() ? settings.live.network : own;
  network.domain = own.domain;
  network.is_lossy = true;
  return network;
}

team::Identity live_identity_of(const Settings& settings) {
  std::string name = settings.team.member;
  if (name.empty()) {
    std::array<char, 64> host{};
    gethostname(host.data(), host.size() - 1);
    for (const char letter : std::string_view(host.data()))
      name += team::is_valid_name({letter}) ? letter : '_';
  }
  require_name(name, "--name");
  std::random_device source;
  return {team::member_id_from(uint64_t{source()} << 32 | source()), name, settings.team.priority};
}

TeamNode::TeamNode(const Settings& settings, RosNode* robots_node)
    : node_(robots_node != nullptr && domain_of(team_network_of(settings)) == ros_domain()
                ? *robots_node
                : own_node_.emplace(team_network_of(settings))),
      link_(node_, settings.team.name) {
  if (!own_node_ && !settings.team.network.is_loopback())
    throw InputError("team.interface and team.peers need a team.domain apart from the robot's");
}

std::optional<team::Basis> TeamNode::overheard_basis() const {
  for (const std::string& bytes : link_.receive()) {
    try {
      return team::decoded(bytes).basis;
    } catch (const InputError&) {
      continue;
    }
  }
  return std::nullopt;
}

void TeamNode::listen(team::Member& member) {
  for (const std::string& bytes : link_.receive()) member.receive(bytes, now());
}

void TeamNode::speak(team::Member& member) {
  for (const std::string& text : link_.take_corrections()) {
    if (!member.peer_table().leads()) continue;
    try {
      link_.reply(text + "\n" + reply_to(text, member));
    } catch (const InputError& error) {
      link_.reply(text + "\nrefused: " + error.what());
    }
  }
  link_.send(member.step(now()));
  report(member);
}

void TeamNode::report(const team::Member& member) {
  constexpr double kSecondsBetweenWarnings = 10;
  std::set<std::string> names;
  for (const auto& entry : member.peer_table().neighbours()) {
    if (member.database().members.contains(entry.first))
      names.insert(member.database().name_of(entry.first));
  }
  const team::MemberId leader = member.peer_table().leadership().leader;
  const std::string teammates =
      names.empty() ? "in contact with nobody"
                    : fmt::format("in contact with {}; {} leads; {} islands",
                                  fmt::join(names, ", "), member.database().name_of(leader),
                                  island_count(member.database(), member.layout()));
  if (std::exchange(last_company_, teammates) != teammates)
    fmt::print(stderr, "team: {}\n", teammates);
  const team::Traffic& traffic = member.traffic();
  if (traffic.dropped == dropped_reported_ || now() < warning_due_) return;
  warning_due_ = now() + kSecondsBetweenWarnings;
  warn(fmt::format("dropped {} of the team's messages; the last was {}",
                   traffic.dropped - std::exchange(dropped_reported_, traffic.dropped),
                   traffic.complaint));
}

Facts TeamNode::facts_of(const team::Member& member) const {
  return {{"team_leader", member.database().name_of(member.peer_table().leadership().leader)},
          {"team_in_contact", member.peer_table().neighbours().size()},
          {"team_islands", island_count(member.database(), member.layout())},
          {"team_settled", member.is_settled()},
          {"team_sent_bytes", member.traffic().bytes_sent},
          {"team_dropped_messages", member.traffic().dropped}};
}

}  // namespace cenote
