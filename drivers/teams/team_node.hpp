#pragma once

#include "cenote/core/internal/stopwatch.hpp"
#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/ros2/team_link.hpp"
#include "cenote/drivers/settings/settings.hpp"
#include "cenote/team/internal/coordination/member.hpp"

namespace cenote {

/// DDS resends what is lost, so a member does so only after an outage.
constexpr team::Timing kLiveTiming{.works_in_background = true, .resend_seconds = 6};

/// Throws `InputError` if the team's settings make no sense.
Network team_network_of(const Settings& settings);
/// This member's identity, with a new id.
team::Identity live_identity_of(const Settings& settings);

/// Carries one member's messages over DDS, on the wall clock.
class TeamNode {
 public:
  /// It shares the robot's node if there is one on the same domain.
  explicit TeamNode(const Settings& settings, RosNode* robots_node = nullptr);

  double now() const { return clock_.seconds(); }
  void wait(double seconds) const { node_.wait(seconds); }
  /// The voxel size and motion of the first member it hears, if it has heard one.
  std::optional<team::Basis> overheard_basis() const;

  void listen(team::Member& member);
  /// Steps the member and sends what comes of it. A leader also takes corrections.
  void speak(team::Member& member);
  void flush() const { link_.flush(1); }

  Facts facts_of(const team::Member& member) const;

 private:
  void report(const team::Member& member);

  std::optional<RosNode> own_node_;
  RosNode& node_;
  TeamLink link_;
  Stopwatch clock_;
  std::string last_company_;
  size_t dropped_reported_ = 0;
  double warning_due_ = 0;
};

}  // namespace cenote
