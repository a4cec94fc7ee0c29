#pragma once

#include "cenote/team/internal/sharing/layout.hpp"
#include "cenote/team/internal/sharing/team_key.hpp"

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

/// A robot's map since its last submap. It is sent once, and the next replaces it.
struct OpenSubmap {
  SubmapId submap = {};  ///< one of the robot's that has been shared
  Pose submap_from_cells = Pose::Identity();
  Bytes cells = {};
};

/// A robot's voxels around something that has changed.
struct Change {
  SubmapId submap = {};
  Pose submap_from_voxels = Pose::Identity();
  Voxel sizes = Voxel::Zero();
  /// Runs along x, then y, then z. Each byte has a length, over two bits for unknown, free or
  /// occupied.
  std::string runs = {};
};
constexpr int kLargestChange = 100;  ///< voxels along a side

/// Whom to command, and what has come of the last command.
struct RobotStatus {
  uint32_t sequence = 0;
  std::string name = {};
  MemberId commander = 0;
  uint32_t command = 0;      ///< the number that it gave that command
  std::string refusal = {};  ///< empty if the robot has obeyed
  bool takes_commands = false;
  bool is_idle = false;  ///< it is waiting for a goal, and has shared all that it has seen
  bool has_ended = false;
  std::string failure = {};  ///< why its last goal failed, if it did
  uint32_t records = 0;      ///< that it has published
};

/// An `Instruction`, and the proof that its sender has the team's key.
struct Signed {
  std::string instruction = {};
  TeamKey::Tag tag = {};
};

struct Envelope {
  MemberId sender = 0;
  Basis basis;
  std::variant<Heartbeat, Inventory, RecordMessage, PoseBatch, OpenSubmap, Change, RobotStatus,
               Signed>
      body;
};

/// A message as a transport sees it.
struct Packet {
  /// Each kind has a topic of its own, so that commands never queue behind maps, and so that
  /// members that know only the first two hear only those.
  enum class Kind { beacon, record, update, command };

  std::string bytes;
  Kind kind = Kind::beacon;
};

std::string with_checksum(std::string bytes);
Packet encoded(Envelope envelope);
/// Throws `InputError` for a message that is oversized, damaged, or from another version.
Envelope decoded(std::string_view bytes);

}  // namespace cenote::team
