#pragma once

#include "cenote/team/internal/robot.hpp"
#include "cenote/tools/cli/run.hpp"
#include "cenote/tools/crew/team_node.hpp"

namespace cenote {

/// A live robot's part in its team.
class LiveTeam {
 public:
  /// `settings` must leave nothing of SLAM's to be chosen.
  LiveTeam(TeamNode& node, const Settings& settings);

  /// Before and after each update.
  void mask(Frame& frame, Slam& slam);
  void share(Slam& slam);
  Company company(Slam& slam) { return robot_.company(slam, node_.now()); }
  /// Call it often, whether or not scans come. There is no `plan` unless the robot is driving.
  void attend(Slam& slam, const Plan* plan, const std::optional<Vector3>& goal, bool has_new_scan);

  Facts facts() const { return node_.facts_of(robot_.member()); }
  /// Once SLAM has finished: hands over the last submaps, and writes the folder's team/.
  void finish(Slam& slam, const FilePath& folder);

  void archive(Archive& archive) { archive(robot_); }

 private:
  TeamNode& node_;
  Settings settings_;
  team::Robot robot_;
  double scan_at_ = 0;
};

}  // namespace cenote
