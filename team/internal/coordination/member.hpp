#pragma once

#include <utility>

#include "cenote/core/internal/background_task.hpp"
#include "cenote/team/internal/joining/shared_layout.hpp"
#include "cenote/team/internal/sharing/record_log.hpp"

namespace cenote::team {

struct Identity {
  MemberId id = 0;
  std::string name;
  int32_t priority = 0;
};

/// How a member keeps time with its transport.
struct Timing {
  bool works_in_background = false;
  double resend_seconds = 1.5;  ///< after which a record that has not arrived is sent again
  bool is_docked = false;       ///< so that neither time nor traffic is short
};

struct Traffic {
  size_t bytes_sent = 0;
  size_t dropped = 0;          ///< messages that were malformed, oversized or from an unlike team
  std::string complaint = {};  ///< about the last of them
};

/// One robot's or station's share in the team's map: the records, its own graph of them, and its
/// part of the matching. It knows no transport, and `now` (s) is its own clock.
class Member {
 public:
  Member(Identity identity, const Basis& basis, const TeamConfig& config, const Timing& timing);

  void receive(std::string_view bytes, double now);
  /// Call it several times a second. Returns what to broadcast.
  std::vector<Packet> step(double now);

  /// Returns its place among this member's records.
  uint32_t publish(Record record);
  /// Adds a record to this member's own graph and map, without sending it.
  void keep_private(Record record);
  void announce(Heartbeat heartbeat);
  /// Sends a message once.
  void send(decltype(Envelope::body) body);
  /// The changes and the signed messages that have come since the last call.
  std::vector<Envelope> take_inbox() { return std::exchange(inbox_, {}); }

  const Identity& identity() const { return identity_; }
  const Basis& basis() const { return basis_; }
  const TeamConfig& config() const { return config_; }
  const Timing& timing() const { return timing_; }
  void set_timing(const Timing& timing);
  const SubmapDatabase& database() const { return database_; }
  const Layout& layout() const { return shared_layout_.layout(); }
  const PeerTable& peer_table() const { return peer_table_; }
  const Traffic& traffic() const { return traffic_; }
  uint32_t records_from(MemberId author) const { return record_log_.count_of(author); }
  /// How many of its records every neighbour has.
  uint32_t records_delivered() const;
  /// Whether it has nothing to do, and all its neighbours have what it has.
  bool is_settled() const;

  /// Loading keeps this member's id, so that it never reuses a number that others have heard.
  void archive(Archive& archive);

 private:
  void take(RecordMessage record_message);
  void take_in(MemberId author, const std::string& bytes);
  void send_inventory();
  void send_poses();
  void keep_solving();
  void keep_matching();
  std::vector<MemberId> neighbour_ids() const;

  Identity identity_;
  Basis basis_;
  TeamConfig config_;
  Timing timing_;
  PeerTable peer_table_;
  RecordLog record_log_;
  std::set<size_t> own_ids_;  // of this and earlier starts
  std::vector<std::string> private_records_;
  SubmapDatabase database_;
  SharedLayout shared_layout_;
  BackgroundTask<Layout> solving_;
  BackgroundTask<std::vector<Match>> matching_;
  std::vector<Envelope> inbox_;
  std::vector<Packet> outbox_;
  Traffic traffic_;

  double now_ = 0;
  double inventory_due_ = 0;
  double poses_due_ = 0;
  double solve_due_ = 0;
  double match_due_ = 0;
  bool must_solve_ = false;
  bool may_have_matching_ = false;
  std::pair<uint32_t, std::vector<MemberId>> scheduled_for_;  // a revision, and the neighbours
  uint32_t revision_sent_ = 0;
  uint32_t heartbeats_ = 0;
  size_t matches_made_ = 0;
};

}  // namespace cenote::team
