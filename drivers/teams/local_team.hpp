#pragma once

#include <deque>

#include "cenote/autonomy/internal/robot_access.hpp"
#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/results/scene.hpp"
#include "cenote/drivers/runs/saved_run.hpp"
#include "cenote/team/internal/coordination/robot_member.hpp"

namespace cenote {

/// A whole team in one process: the robots of a simulation or the runs of a merge, and any station.
/// It is what a team's state.cenote holds.
class LocalTeam {
 public:
  struct Participant {
    std::string settings;  ///< of its SLAM, as config.toml
    Robot robot;
    team::RobotMember teamwork;
    std::string source = {};             ///< the run that it came from, if any
    std::vector<Track> references = {};  ///< the truth and the odometry of a simulation

    Slam& slam() { return robot.slam(); }
    const Slam& slam() const { return robot.slam(); }
  };

  LocalTeam(const team::Basis& basis, const team::TeamConfig& config)
      : basis_(basis), config_(config) {}
  /// Reads on from the record. The saved team settings hold unless others are given.
  explicit LocalTeam(SavedRun& saved, const std::optional<team::TeamConfig>& config = std::nullopt);

  /// Names it robot0, robot1 and so on, each ranking below the last.
  Participant& add_robot(Settings settings, Slam slam);
  team::Member& add_station(team::Identity identity, const team::Timing& timing = {});
  /// A station alone, which knows all that `member` does.
  static LocalTeam station_from(team::Member& member, team::Identity identity,
                                const team::Timing& timing);

  std::deque<Participant> participants;
  std::optional<team::Member> station;
  std::string own_state;  ///< the command's part of the state, which a correction leaves as it is
  uint32_t own_state_version = Archive::kNewestVersion;

  /// The station last.
  std::vector<team::Member*> members();
  /// The one whose layout the results show.
  team::Member& reference_member() {
    return station ? *station : participants.front().teamwork.member();
  }
  const team::Basis& basis() const { return basis_; }

  /// As if all stood side by side: finishes each robot's SLAM, and exchanges, matches and solves
  /// until nothing is left to do or the user interrupts. `now` (s) is on the members' clocks.
  void settle(double now = 0);

  /// The keyframes of the main island, in order of their scans.
  std::vector<Keyframe> keyframes();
  /// Traced from those, or else fused from the shared submaps.
  Octree joint_map();
  std::vector<Landmark> landmarks();
  Facts facts();

  void save(const FilePath& folder, RunRecord record);
  /// As `save`, but a failure gets only a warning.
  void checkpoint(const FilePath& folder, const RunRecord& record);

 private:
  void archive(Archive& archive);

  team::Basis basis_;
  team::TeamConfig config_;
};

/// A station outranks every robot.
team::Identity station_identity(team::MemberId id, std::string name, int priority);

}  // namespace cenote
