#pragma once

#include "cenote/team/internal/sharing/layout.hpp"

namespace cenote::team {

// What goes over the air. Only ranges between robots need their clocks to agree.

constexpr size_t kLargestMessage = 4 << 20;  ///< bytes

/// A robot's position, goal and next path, in the frame of one of its submaps.
struct Heartbeat {
  uint32_t sequence = 0;
  SubmapId submap = {};
  Point position = Point::Zero();
  Point velocity = Point::Zero();  ///< m/s
  float radius = 0;                ///< m, around the whole vehicle
  bool is_exploring = false;
  Points goal = {};      ///< one point or none
  Points ahead = {};     ///< the next stretch of its path
  Points unshared = {};  ///< where it has been since its last submap
};

/// A leader as far as one member knows.
struct Leadership {
  int32_t priority = 0;
  MemberId leader = 0;
  uint32_t tick = 0;  ///< counts up for as long as the leader is heard, however indirectly
  uint8_t hops = 0;

  auto rank() const { return std::pair(priority, leader); }
};

/// How many of one author's records a member has.
struct Holding {
  MemberId author = 0;
  uint32_t count = 0;             ///< with no gap
  uint32_t gap_end = UINT32_MAX;  ///< the next that it has after those
  bool is_heard = false;          ///< the author is its neighbour
};

/// Sent every second, so that others can tell what a member lacks.
struct Inventory {
  int32_t priority = 0;
  Leadership leadership = {};
  MemberId source = 0;    ///< whom it takes poses from; zero for nobody
  uint32_t revision = 0;  ///< of those poses
  std::vector<Holding> holdings = {};

  Holding holding_of(MemberId author) const;
};

/// A record, from its author or from anyone who has it.
struct RecordMessage {
  MemberId author = 0;
  uint32_t sequence = 0;
  std::string record = {};
};

/// The poses that have changed between two revisions of the sender's layout.
struct PoseBatch {
  uint32_t base = 0;
  uint32_t revision = 0;
  Layout changes = {};
};

struct Envelope {
  MemberId sender = 0;
  Basis basis;
  std::variant<Heartbeat, Inventory, RecordMessage, PoseBatch> body;
};

/// A message as a transport sees it.
struct Packet {
  std::string bytes;
  bool is_worth_resending = false;  ///< rather than soon replaced by a newer one
};

std::string with_checksum(std::string bytes);
Packet encoded(Envelope envelope);
/// Throws `InputError` for a message that is oversized, damaged, or from another version.
Envelope decoded(std::string_view bytes);

}  // namespace cenote::team
