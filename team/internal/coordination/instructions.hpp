#pragma once

#include "cenote/team/internal/sharing/messages.hpp"

namespace cenote::team {

// The messages by which one member steers another. Each names its recipients by the ids that they
// drew when they started, and has a count that only rises. So a recording of one is refused, even
// after a restart, and no clocks need agree.

/// A command for one robot.
struct Order {
  std::string robot;
  uint32_t number = 0;  ///< the same each time that it is sent again, so it is obeyed only once
  std::string text = {};
  /// Whose frame its places are in; if none, that of the robot's own island.
  std::optional<SubmapId> island = std::nullopt;
};

/// A formation's lead, with its route in the frame of a submap.
struct SubmapLead {
  SubmapId submap;
  FormationLead lead = {};
};

struct Instruction {
  MemberId sender = 0;
  uint64_t count = 0;
  std::vector<MemberId> recipients = {};  ///< followers are in order of rank
  std::variant<Order, SubmapLead> body = {};
};

class Signer {
 public:
  Signer(MemberId sender, const TeamKey& key) : sender_(sender), key_(key) {}

  Signed signed_for(std::vector<MemberId> recipients, std::variant<Order, SubmapLead> body);

 private:
  MemberId sender_;
  TeamKey key_;
  uint64_t count_ = 0;
};

/// What a message says, which may be forged. Throws `InputError` if it is malformed.
Instruction unverified(const Signed& message);

class Verifier {
 public:
  Verifier(MemberId recipient, const TeamKey& key) : recipient_(recipient), key_(key) {}

  /// Throws `InputError` unless the message is authentic, for this recipient, and new.
  void verify(const Signed& message);

 private:
  MemberId recipient_;
  TeamKey key_;
  std::map<MemberId, uint64_t> counts_;  // the highest from each sender
};

}  // namespace cenote::team
