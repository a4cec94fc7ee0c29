#include "cenote/team/internal/sharing/peer_table.hpp"

#include <utility>

namespace cenote::team {
namespace {

// With 30% loss, eight messages in a row go missing about once in four hours.
constexpr double kSilence = 8.5;  // s
constexpr size_t kMostNeighbours = 1000;

}  // namespace

void PeerTable::hear(const Envelope& envelope, double now) {
  if (neighbours_.size() >= kMostNeighbours && !neighbours_.contains(envelope.sender)) return;
  Neighbour& neighbour = neighbours_[envelope.sender];
  neighbour.heard_at = now;
  if (const auto* heartbeat = std::get_if<Heartbeat>(&envelope.body)) {
    if (neighbour.heartbeat && heartbeat->sequence <= neighbour.heartbeat->sequence) return;
    neighbour.heartbeat = *heartbeat;
    neighbour.heartbeat_at = now;
  } else if (const auto* status = std::get_if<RobotStatus>(&envelope.body)) {
    if (!neighbour.status || status->sequence > neighbour.status->sequence)
      neighbour.status = *status;
  } else if (const auto* open = std::get_if<OpenSubmap>(&envelope.body)) {
    neighbour.open_submap = *open;
  } else if (const auto* inventory = std::get_if<Inventory>(&envelope.body)) {
    neighbour.inventory = *inventory;
    neighbour.inventory_at = now;
    const Leadership& lead = inventory->leadership;
    Pulse& pulse = pulses_.try_emplace(lead.leader, Pulse{lead.tick, now}).first->second;
    if (lead.tick > pulse.tick) pulse = {lead.tick, now};
  }
}

void PeerTable::update(double now) {
  std::erase_if(neighbours_,
                [&](const auto& entry) { return now - entry.second.heard_at > kSilence; });
  leadership_ = own_;
  const MemberId last_source = std::exchange(source_, 0);
  for (const auto& [id, neighbour] : neighbours_) {
    if (!neighbour.inventory || neighbour.inventory->source == own_.leader) continue;
    const Leadership& told = neighbour.inventory->leadership;
    const Pulse& pulse = pulses_.at(told.leader);
    if (now - pulse.rose_at > kSilence || told.leader == own_.leader || told.hops == UINT8_MAX)
      continue;
    const Leadership offer{told.priority, told.leader, pulse.tick,
                           static_cast<uint8_t>(told.hops + 1)};
    if (std::tuple(offer.rank(), -offer.hops, id == last_source) <=
        std::tuple(leadership_.rank(), -leadership_.hops, source_ == last_source))
      continue;
    leadership_ = offer;
    source_ = id;
  }
}

Leadership PeerTable::next_announcement() {
  ++own_.tick;
  return leads() ? own_ : leadership_;
}

}  // namespace cenote::team
