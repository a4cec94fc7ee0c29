#pragma once

#include "cenote/team/internal/sharing/messages.hpp"

namespace cenote::team {

/// The members that one member hears, and the leader that it follows. All times (s) are on its own
/// clock.
class PeerTable {
 public:
  struct Neighbour {
    double heard_at = 0;
    std::optional<Inventory> inventory;
    double inventory_at = 0;
    std::optional<Heartbeat> heartbeat;
    double heartbeat_at = 0;
    std::optional<RobotStatus> status;
    std::optional<OpenSubmap> open_submap;
  };

  PeerTable(MemberId id, int32_t priority) : own_{priority, id}, leadership_(own_) {}

  void hear(const Envelope& envelope, double now);
  /// Forgets those who have fallen silent. Whoever then knows of no higher rank leads, with no
  /// negotiation.
  void update(double now);

  const std::map<MemberId, Neighbour>& neighbours() const { return neighbours_; }
  bool leads() const { return source_ == 0; }
  /// The neighbour nearest to the leader; zero for the leader itself.
  MemberId source() const { return source_; }
  const Leadership& leadership() const { return leadership_; }
  /// The leadership to announce to the neighbours.
  Leadership next_announcement();

 private:
  struct Pulse {
    uint32_t tick;
    double rose_at;
  };

  Leadership own_;
  Leadership leadership_;
  MemberId source_ = 0;
  std::map<MemberId, Neighbour> neighbours_;
  std::map<MemberId, Pulse> pulses_;  // of every leader that it has heard of
};

}  // namespace cenote::team
