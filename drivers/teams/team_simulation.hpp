#pragma once

#include "cenote/drivers/sim/shared_world.hpp"
#include "cenote/drivers/teams/local_team.hpp"
#include "cenote/team/internal/coordination/dispatcher.hpp"

namespace cenote {

/// Puts two tags on the base, beside the first robot's `start`, unless there are tags already.
/// Robots that the station leads find their starts by them.
void add_base_tags(Settings& settings, const Pose& start);

/// Several simulated robots in one world, who know of each other only through the radio.
class TeamSimulation {
 public:
  struct SimulatedMember {
    std::unique_ptr<SharedWorld> world;
    Simulator simulator;
    Pose own_from_odometry = Pose::Identity();
    Plan plan = {};
    bool has_begun = false;
    bool has_failed = false;
    std::vector<Decision> decisions = {};
    std::vector<double> update_ms = {};
    std::vector<double> plan_ms = {};

    bool is_active() const { return plan.status == ExplorationStatus::exploring && !has_failed; }
  };

  /// An empty `local_team` gets its robots. One that has been loaded goes on from its `own_state`.
  /// `before` is the mission that it was saved with.
  TeamSimulation(const World& world, const Settings& settings, const Pose& start,
                 LocalTeam& local_team, const MissionSettings& before = {});
  TeamSimulation(const TeamSimulation&) = delete;
  TeamSimulation& operator=(const TeamSimulation&) = delete;

  /// One sensor period.
  void step();
  bool has_ended() const { return std::ranges::none_of(simulated_, &SimulatedMember::is_active); }
  /// Simulated seconds since the first scan.
  double time() const;
  /// On the members' clocks, which run while they wait to start too.
  double now() const { return static_cast<double>(ticks_) * period(); }
  const std::deque<SimulatedMember>& simulated_members() const { return simulated_; }
  /// The least distance (m) that there has been between two robots' origins.
  double least_separation() const { return least_separation_; }
  /// Nothing unless the station leads.
  const std::optional<team::Dispatcher>& dispatcher() const { return dispatcher_; }

  /// Brings the team's `own_state` and references up to date.
  void store();

 private:
  double period() const { return simulated_.front().simulator.period(); }
  void set_up_mission(const MissionSettings& before);
  void move_bodies();
  void add_ranges_to_teammates(size_t robot, Frame& frame) const;
  void step_robot(size_t robot);
  void tick(bool robots_act);
  void archive(Archive& archive);

  const Settings& settings_;
  LocalTeam& local_team_;
  Radio radio_;
  std::vector<Pose> bodies_;
  Vector3 station_position_;
  std::deque<SimulatedMember> simulated_;
  std::optional<team::Dispatcher> dispatcher_;
  size_t ticks_ = 0;
  double least_separation_ = std::numeric_limits<double>::max();
};

}  // namespace cenote
