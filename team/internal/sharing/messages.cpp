#include "cenote/team/internal/sharing/messages.hpp"

#include <cstring>

#include "cenote/core/error.hpp"

namespace cenote::team {
namespace {

// The last byte is the protocol's version.
constexpr std::string_view kMessageMagic = "CNT\x01";

// FNV-1a.
uint32_t checksum_of(std::string_view bytes) {
  uint32_t sum = 2166136261;
  for (const char byte : bytes) sum = (sum ^ static_cast<uint8_t>(byte)) * 16777619;
  return sum;
}

void transfer_body(Archive& archive, Heartbeat& heartbeat) {
  constexpr float kLargest = 1e5;
  archive(heartbeat.sequence, heartbeat.submap, heartbeat.position, heartbeat.velocity,
          heartbeat.radius, heartbeat.is_exploring);
  for (Points* points : {&heartbeat.goal, &heartbeat.ahead, &heartbeat.unshared})
    transfer_nearby(archive, *points);
  archive.require(heartbeat.position.norm() <= kLargest && heartbeat.velocity.norm() <= 100 &&
                      heartbeat.radius >= 0 && heartbeat.radius <= 100,
                  "a robot's state");
}

void transfer_body(Archive& archive, Inventory& inventory) {
  Leadership& lead = inventory.leadership;
  archive(inventory.priority, lead.priority, lead.leader, lead.tick, lead.hops, inventory.source,
          inventory.revision);
  archive.each(inventory.holdings, [&](Holding& each) {
    archive(each.author, each.count, each.gap_end, each.is_heard);
  });
}

void transfer_body(Archive& archive, RecordMessage& record_message) {
  archive(record_message.author, record_message.sequence, record_message.record);
  archive.require(record_message.author != kWorld.author, "its author");
}

void transfer_body(Archive& archive, PoseBatch& batch) {
  archive(batch.base, batch.revision);
  archive.each_entry(batch.changes, [&](Placed& placed) { archive(placed); });
  archive.require(!batch.changes.contains(kWorld), "a pose");
}

void transfer_body(Archive& archive, OpenSubmap& open) {
  std::string cells = open.cells ? *open.cells : "";
  archive(open.submap, cells);
  transfer_briefly(archive, open.submap_from_cells);
  open.cells = std::make_shared<const std::string>(std::move(cells));
}

void transfer_body(Archive& archive, Change& change) {
  archive(change.submap, change.sizes, change.runs);
  transfer_briefly(archive, change.submap_from_voxels);
  archive.require(change.sizes.minCoeff() > 0 && change.sizes.maxCoeff() <= kLargestChange,
                  "a change");
}

void transfer_body(Archive& archive, RobotStatus& status) {
  constexpr size_t kLongestReason = 500;
  archive(status.sequence, status.name, status.commander, status.command, status.refusal,
          status.takes_commands, status.is_idle, status.has_ended, status.failure, status.records);
  const auto is_plain = [](const std::string& text) {
    return text.size() <= kLongestReason &&
           std::ranges::all_of(text, [](char letter) { return letter >= ' ' && letter <= '~'; });
  };
  archive.require(
      is_valid_name(status.name) && is_plain(status.refusal) && is_plain(status.failure),
      "a robot's status");
}

void transfer_body(Archive& archive, Signed& message) {
  archive(message.instruction);
  archive.bytes(message.tag.data(), message.tag.size());
}

void transfer_envelope(Archive& archive, Envelope& envelope) {
  archive(envelope.sender, envelope.basis.resolution);
  archive.choice(envelope.basis.motion, Motion::free);
  archive.require(envelope.basis.resolution >= 0.005 && envelope.basis.resolution <= 100 &&
                      envelope.sender != kWorld.author,
                  "its header");
  transfer_any(archive, envelope.body, [&](auto& body) { transfer_body(archive, body); });
}

}  // namespace

Holding Inventory::holding_of(MemberId author) const {
  const auto found = std::ranges::find(holdings, author, &Holding::author);
  return found == holdings.end() ? Holding{author} : *found;
}

std::string with_checksum(std::string bytes) {
  const uint32_t checksum = checksum_of(bytes);
  return std::move(bytes.append(reinterpret_cast<const char*>(&checksum), sizeof checksum));
}

Packet encoded(Envelope envelope) {
  std::string bytes(kMessageMagic);
  bytes += bytes_of([&](Archive& archive) { transfer_envelope(archive, envelope); });
  using enum Packet::Kind;
  constexpr std::array kKinds{beacon, beacon, record, record, update, update, command, command};
  return {with_checksum(std::move(bytes)), kKinds.at(envelope.body.index())};
}

Envelope decoded(std::string_view bytes) {
  uint32_t checksum = 0;
  if (bytes.size() > kLargestMessage) throw InputError("a message", "is over the limit of 4 MiB");
  if (!bytes.starts_with(kMessageMagic) || bytes.size() < kMessageMagic.size() + sizeof checksum)
    throw InputError("a message", "is not from this version of Cenote");
  std::memcpy(&checksum, &bytes[bytes.size() - sizeof checksum], sizeof checksum);
  bytes.remove_suffix(sizeof checksum);
  if (checksum != checksum_of(bytes)) throw InputError("a message", "has a wrong checksum");
  Envelope envelope;
  read_from(bytes.substr(kMessageMagic.size()), "a message",
            [&](Archive& archive) { transfer_envelope(archive, envelope); });
  return envelope;
}

}  // namespace cenote::team
