#pragma once

#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/teams/team_node.hpp"
#include "cenote/team/internal/coordination/robot_member.hpp"

namespace cenote {

/// A live robot's part in its team.
class LiveTeam {
 public:
  /// `settings` must leave nothing of SLAM's to be chosen.
  LiveTeam(TeamNode& node, const Settings& settings);

  /// Hears the team. The robot's step uses what it returns.
  Teamwork& listen();
  /// Exchanges messages with the team. Call it often, whether or not scans come.
  void attend(Slam& slam, bool has_new_scan);
  Octree teammates_map(Slam& slam) { return robot_.teammates_map(slam); }
  Facts facts() const { return node_.facts_of(robot_.member()); }
  /// Once SLAM has finished: hands over the last submaps, and writes the folder's team/.
  void finish(Robot& robot, const Plan& last_plan, const FilePath& folder,
              const Reporter* reporter);

  void archive(Archive& archive) { archive(robot_); }

 private:
  TeamNode& node_;
  Settings settings_;
  team::RobotMember robot_;
  double scan_at_ = 0;
};

}  // namespace cenote
