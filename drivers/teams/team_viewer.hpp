#pragma once

#include "cenote/drivers/results/reporter.hpp"
#include "cenote/drivers/runs/robot_controls.hpp"
#include "cenote/drivers/teams/local_team.hpp"

namespace cenote {

/// `--view` for a team that is running: it shows the shared map, and takes corrections.
class TeamViewer {
 public:
  /// It does nothing unless the request asks for a view. Commands are for the first robot.
  TeamViewer(const Request& request, std::string title, bool accepts_commands = false);

  void attend(LocalTeam& local_team);
  /// Shows the final scene, and returns its summary.
  Facts close(Scene scene);

 private:
  std::string title_;
  std::unique_ptr<Viewer> viewer_;
  std::optional<RobotControls> controls_;
  std::optional<team::TeammatesMap> traced_;
};

}  // namespace cenote
