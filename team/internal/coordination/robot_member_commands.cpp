// How a team's robot takes commands, and leads or follows a formation.

#include "cenote/core/error.hpp"
#include "cenote/segslam/internal/belief.hpp"
#include "cenote/team/internal/coordination/change_sharing.hpp"
#include "cenote/team/internal/coordination/config.hpp"
#include "cenote/team/internal/coordination/robot_member.hpp"

namespace cenote::team {

void RobotMember::set_key(const TeamKey& key, bool obeys) {
  const Identity& own = member_.identity();
  signer_.emplace(own.id, key);
  receiver_ = {own.id, own.name, obeys ? std::optional(key) : std::nullopt};
}

void RobotMember::deliver_commands(Slam& slam, const std::function<void(const Command&)>& obey) {
  const Placements& placements = Belief(slam).placements();
  for (const Envelope& envelope : member_.take_inbox()) {
    if (const auto* change = std::get_if<Change>(&envelope.body)) {
      const auto pose =
          own_from_submap(change->submap, change->submap_from_voxels.translation(), placements);
      if (pose && member_.config().shares_changes && patches_.size() < kTeamwork.largest_inbox)
        patches_.push_back(map_patch_of(*change, *pose, member_.basis().resolution));
      continue;
    }
    std::optional<Instruction> lead =
        receiver_.take(std::get<Signed>(envelope.body),
                       [&](const Order& order) { obey(in_own_frame(order, placements)); });
    if (!lead) continue;
    lead_ = std::move(lead);
    lead_heard_at_ = now_;
  }
}

// Each place goes by way of the team's submap that is nearest to it.
Command RobotMember::in_own_frame(const Order& order, const Placements& placements) const {
  Command command = parse_command(order.text);
  const Placed& own = member_.layout().at(submaps().back().id);
  if (!command.points.empty() && order.island.value_or(own.island) != own.island)
    throw InputError("its places are in a map that this robot has not joined");
  const auto in_own = [&](const Vector3& point) -> Vector3 {
    const Vector3 in_submap = own.island_from_submap.inverse() * point;
    return own_from_submap(submaps().back().id, in_submap, placements).value() * in_submap;
  };
  if (command.verb != Command::Verb::keep_out) {
    std::ranges::transform(command.points, command.points.begin(), in_own);
    return command;
  }
  const Box given = Box(command.points[0]).extend(command.points[1]);
  Box area;
  for (int corner = 0; corner < 8; ++corner)
    area.extend(in_own(given.corner(static_cast<Box::CornerType>(corner))));
  if (!command.has_heights) area.min().z() = area.max().z() = 0;
  command.points = {area.min(), area.max()};
  return command;
}

void RobotMember::send_status(Slam& slam, const Plan* plan, const MissionReport& report) {
  if (!std::exchange(is_idle_, report.is_idle) && is_idle_) must_close_submap_ = true;
  RobotStatus status = receiver_.status();
  status.is_idle = is_idle_ && !must_close_submap_ && submap_publisher_.is_settled(slam);
  status.has_ended = plan != nullptr && plan->status != ExplorationStatus::exploring;
  status.failure = report.last_failure;
  status.records = member_.records_from(member_.identity().id);
  const auto news_in = [](const RobotStatus& each) {
    return std::tuple(each.commander, each.command, each.is_idle, each.has_ended);
  };
  if (now_ < status_due_ && news_in(status) == news_in(status_)) return;
  status_due_ = now_ + kTeamwork.seconds_between_statuses - 1e-6;
  status.sequence = status_.sequence + 1;
  member_.send(status_ = status);
}

// The robots that it can place, and itself, from the highest rank down.
std::vector<MemberId> RobotMember::formation_members(const Placements& placements) const {
  if (member_.config().formation == Formation::none) return {};
  std::vector<MemberId> ids{member_.identity().id};
  for (const auto& [id, neighbour] : member_.peer_table().neighbours()) {
    if (!neighbour.heartbeat ||
        !own_from_submap(neighbour.heartbeat->submap, Vector3::Zero(), placements))
      continue;
    if (is_outranked_by(id) || (neighbour.status && neighbour.status->takes_commands))
      ids.push_back(id);
  }
  std::ranges::sort(ids, std::greater(),
                    [&](MemberId id) { return std::pair(member_.database().priority_of(id), id); });
  return ids;
}

FormationRole RobotMember::role_in_formation(const Placements& placements) const {
  const std::vector<MemberId> ids = formation_members(placements);
  const MemberId own = member_.identity().id;
  if (ids.empty() || (ids.front() != own && !receiver_.status().takes_commands)) return {};
  FormationRole role{member_.config().formation,
                     static_cast<size_t>(std::ranges::find(ids, own) - ids.begin()), ids.size()};
  const double age = now_ - lead_heard_at_ + kTeamwork.usual_delay;
  if (role.rank == 0 || !lead_ || lead_->sender != ids.front()) return role;
  const SubmapLead& told = std::get<SubmapLead>(lead_->body);
  const auto pose = own_from_submap(told.submap, told.lead.route.front(), placements);
  if (!pose || (age > kTeamwork.stale_lead && !told.lead.has_ended)) return role;
  role.rank = 1 + (std::ranges::find(lead_->recipients, own) - lead_->recipients.begin());
  FormationLead& lead = role.lead.emplace(told.lead);
  for (Vector3& point : lead.route) point = *pose * point;
  lead.travelled += age * lead.speed;
  lead.chain_share = std::clamp(lead.chain_share + age * lead.chain_rate, 0.0, 1.0);
  return role;
}

void RobotMember::send_lead(Slam& slam, FormationLead lead) {
  const Placements& placements = Belief(slam).placements();
  std::vector<MemberId> followers = formation_members(placements);
  if (!signer_ || followers.size() < 2 || followers.front() != member_.identity().id) return;
  followers.erase(followers.begin());
  const OwnSubmap& submap = newest_known_submap();
  const Pose submap_from_own = submap.own_from_submap(placements).inverse();
  for (Vector3& point : lead.route) point = submap_from_own * point;
  member_.send(signer_->signed_for(std::move(followers), SubmapLead{submap.id, std::move(lead)}));
}

}  // namespace cenote::team
