#pragma once

#include "cenote/planner/internal/mission/teamwork.hpp"
#include "cenote/team/internal/coordination/base_tags.hpp"
#include "cenote/team/internal/coordination/command_receiver.hpp"
#include "cenote/team/internal/coordination/condensed_publisher.hpp"
#include "cenote/team/internal/coordination/reading_publisher.hpp"
#include "cenote/team/internal/coordination/submap_publisher.hpp"
#include "cenote/team/internal/coordination/teammates_map.hpp"

namespace cenote::team {

/// Joins one robot's SLAM and planner to its team. Both go on working in the robot's own frame, so
/// nothing that the team does can make it jump.
class RobotMember : public Teamwork {
 public:
  RobotMember(Member member, const Vehicle& vehicle);

  Member& member() { return member_; }
  const Member& member() const { return member_; }

  /// See `SubmapPublisher::begin`. It does nothing for a robot that has been resumed.
  void begin(const Pose& own_from_start, const std::optional<Pose>& world_from_start);
  /// Gives a known start to a robot that has not begun by its first scan, and then begins there.
  void set_start(const Pose& world_from_start) { world_from_start_ = world_from_start; }
  /// With these tags of the base, by their ids, the robot finds its start in the team's frame.
  void find_start_by(std::map<std::string, Vector3> tags) { base_tags_.emplace(std::move(tags)); }
  /// The key signs its lead of a formation. It obeys others who have that key only if it `obeys`.
  void set_key(const TeamKey& key, bool obeys);
  std::vector<CommandReceiver::LogEntry> take_command_log() { return receiver_.take_log(); }
  /// Sets the time (s) on the robot's own clock, for the calls that follow.
  void set_time(double now) { now_ = now; }

  void mask(Frame& frame, Slam& slam) override;
  void share(Slam& slam) override;
  void deliver_commands(Slam& slam, const std::function<void(const Command&)>& obey) override;
  Teammates teammates(Slam& slam) override;
  void announce(Slam& slam, const Plan* plan, const MissionReport& report) override;
  /// With `waits`, they are drawn to the end first.
  const Octree& teammates_map(Slam& slam, bool waits = false);
  /// As `share`, once SLAM has finished. Returns whether more is to come.
  bool share_rest(Slam& slam);

  /// The robot's poses, each in the frame of its scan's island.
  Trajectory trajectory(Slam& slam) const;
  /// The keyframes of its submaps on that island, and in its frame.
  std::vector<Keyframe> keyframes(Slam& slam, const SubmapId& island) const;
  const std::vector<OwnSubmap>& submaps() const { return submap_publisher_.submaps(); }

  void archive(Archive& archive);

 private:
  Pose own_from_body(const Slam& slam) const;
  std::optional<Pose> own_from_submap(const SubmapId& id, const Vector3& near,
                                      const Placements& placements) const;
  std::vector<Teammate> teammates_in_contact(const Placements& placements) const;
  const OwnSubmap& newest_known_submap() const;
  void find_start(Slam& slam);
  void share_changes(Slam& slam);
  void send_heartbeat(Slam& slam, const Plan* plan, const MissionReport& report);
  void send_status(Slam& slam, const Plan* plan, const MissionReport& report);
  void send_lead(Slam& slam, FormationLead lead);
  Command in_own_frame(const Order& order, const Placements& placements) const;
  std::vector<MemberId> formation_members(const Placements& placements) const;
  FormationRole role_in_formation(const Placements& placements) const;
  bool is_outranked_by(MemberId other) const;
  size_t unplaced_seniors(const Placements& placements) const;
  Path unshared_paths_of(MemberId author, const Placements& placements) const;

  Member member_;
  Vehicle vehicle_;
  std::optional<Pose> world_from_start_;
  double now_ = 0;
  SubmapPublisher submap_publisher_;
  CondensedPublisher condensed_publisher_;
  ReadingPublisher reading_publisher_;
  TeammatesMap teammates_map_;
  std::optional<Pose> last_odometry_;
  Path trail_;  // since the last submap
  size_t submaps_seen_ = 0;
  std::pair<double, Vector3> rest_{0, Vector3::Zero()};  // since when, and where
  double condense_due_ = 0;
  double heartbeat_due_ = 0;
  std::optional<std::pair<double, Vector3>> last_place_;  // a time, and a point in the track frame

  std::optional<BaseTags> base_tags_;  // until it has found its start
  double changes_due_ = 0;
  std::vector<MapPatch> patches_;  // that the mission has yet to get
  CommandReceiver receiver_;
  std::optional<Signer> signer_;
  std::optional<Instruction> lead_;  // the last that has come
  double lead_heard_at_ = 0;
  RobotStatus status_;  // as last sent
  double status_due_ = 0;
  bool is_idle_ = false;
  bool must_close_submap_ = false;  // since it has just become idle
};

}  // namespace cenote::team
