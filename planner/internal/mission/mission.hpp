#pragma once

#include "cenote/planner/internal/global/travelled_path.hpp"
#include "cenote/planner/internal/goals/goal_selector.hpp"
#include "cenote/planner/internal/goals/landmark_search.hpp"
#include "cenote/planner/internal/local/recent_views.hpp"
#include "cenote/planner/internal/mission/diagnostics.hpp"
#include "cenote/planner/internal/mission/formation.hpp"
#include "cenote/planner/internal/mission/layered_map.hpp"
#include "cenote/planner/internal/mission/orders.hpp"
#include "cenote/planner/internal/space/sonar_free_space.hpp"
#include "cenote/segslam/internal/changes/moving_objects.hpp"
#include "cenote/segslam/internal/snapshot.hpp"

namespace cenote {

/// What a plan depends on besides SLAM.
struct PlanInputs {
  double period = 0;  ///< s until the next plan
  Sensing sensing;
  std::optional<Teammates> teammates = std::nullopt;
};

/// One exploration, from the first scan until the robot is home again.
class Mission {
 public:
  /// `orders` must outlive it.
  Mission(const ExplorerConfig& config, Orders& orders, const Snapshot& snapshot,
          const Sensing& sensing, uint64_t seed);

  /// Call it once for each frame.
  Plan plan(const Snapshot& snapshot, const PlanInputs& inputs);
  void note_stop();
  const Sensing& first_sensing() const { return first_sensing_; }
  std::vector<Frontier> frontiers_left() const;
  PlannerDiagnostics diagnostics() const;
  MissionReport report() const;

  /// After loading, call `observe`.
  void archive(Archive& archive);
  void observe(const Snapshot& snapshot, const std::optional<Teammates>& teammates = std::nullopt);

 private:
  struct Ending {
    ExplorationStatus status;
    std::string reason;
  };

  bool can_aim_sensor() const;
  bool sweeps_sensor() const;
  /// The turn (rad) on the spot before it sets off.
  double first_turn() const;
  /// The pose of the point that paths are for.
  Pose pose_in(const Snapshot& snapshot) const;
  void track(const Snapshot& snapshot, double elapsed);
  void set_view(const SensorView& view);
  Plan look_round(double period);
  Plan steer(double period, const Heading& heading);
  bool try_leaving_level();
  void follow_closure(const Placements& placements);
  void take_in(const Snapshot& snapshot, const PlanInputs& inputs);
  void leave_start(const Snapshot& snapshot, const PlanInputs& inputs);
  bool needs_plan(double period) const;
  void hold();
  void update_roadmap(const Placements& placements);
  void check_progress(const Pose& world_from_body, const Placements& placements, double period);
  bool is_about_to_slow_down(double period) const;
  void give_up_goal();

  void take_in_changes(const Snapshot& snapshot, const PlanInputs& inputs);
  void rethink_around(const Box& box, const Placements& placements);

  void watch_traffic(const Snapshot& snapshot);
  void give_way(const Pose& world_from_body, double period);
  bool is_waiting_for_teammates() const;
  void evade(Heading& heading);

  void follow_orders(const Snapshot& snapshot);
  bool is_idle() const;
  std::optional<Goal> ordered_goal(PlanningContext& context);
  std::optional<Goal> way_out_of(const Box& area, const PlanningContext& context);
  std::optional<Vector3> stand_for(const Orders::Waypoint& waypoint);
  std::optional<Goal> frontier_towards(const Vector3& place, const PlanningContext& context);
  void check_arrival(const Pose& world_from_body);
  void settle_order(GoalReport::Outcome outcome, const std::string& reason);

  bool leads() const;
  bool follows() const;
  void lead_formation(const Pose& world_from_body, double period, Heading& heading);
  void follow_formation(const Pose& world_from_body, Heading& heading);
  bool make_way_for_leader(const FormationLead& lead);

  void replan(const Snapshot& snapshot);
  std::optional<Goal> next_goal(PlanningContext& context);
  bool is_sure_of_roadmap();
  bool try_narrow_gaps();
  void make_room_if_shut_in();
  bool is_done_waiting_for_roadmap() const;
  bool is_time_to_turn_back(double distance_home) const;
  void adopt(Goal goal, const PlanningContext& context);
  void set_off(const Goal& goal, const PlanningContext& context);
  void follow_if_safe(const Path& path, const PlanningContext& context);
  std::optional<Path> detour_round(const RiskMap& risks, const Path& path,
                                   const PlanningContext& context);
  void wait_for_safe_path(const Path& path, int votes, const PlanningContext& context);
  void log_caution(Decision decision, int votes);
  void retreat(const PlanningContext& context);
  void move_home_within_reach(const PlanningContext& context);
  void log_now(Decision decision);
  void end_if_stuck(const Vector3& position, double period);

  /// The roadmap node by which a point is reached soonest, and the whole distance to the point.
  std::optional<Roadmap::Edge> approach_to(const Vector3& point);
  double sensor_yaw(const Pose& world_from_body) const;
  std::optional<Vector3> first_unwatched(double length) const;
  std::optional<Heading> heading_to_unwatched(const Pose& world_from_body) const;
  Heading heading(const Pose& world_from_body, bool is_held) const;
  std::optional<double> yaw_to_face(const Pose& world_from_body) const;

  ExplorerConfig config_;
  Orders& orders_;
  Sensing first_sensing_;
  Sensing sensing_;
  uint64_t seed_;
  std::unique_ptr<Navigator> navigator_;
  std::unique_ptr<GoalSelector> goal_selector_;
  Roadmap roadmap_;
  Frontiers frontiers_;
  LandmarkSearch landmark_search_;
  TravelledPath travelled_;
  RecentViews recent_views_;
  SonarFreeSpace sonar_free_space_;
  ShortestPaths routes_;
  AnchoredPoint home_;
  size_t revision_;
  Pose world_from_track_;
  // At the last frame. Both are smooth, so either gives the vehicle's velocity.
  std::optional<Pose> odometry_from_body_;
  std::optional<Pose> track_from_body_;
  enum class StartTrust { none, along_view, level } start_trust_ = StartTrust::none;
  bool has_left_start_ = false;

  std::optional<Goal> goal_;
  bool path_ends_at_goal_ = false;
  bool is_retreating_ = false;
  bool has_updated_roadmap_ = false;  // since it last replanned
  bool has_looked_closely_ = false;
  bool takes_narrow_gaps_ = false;
  std::optional<Ending> turned_back_;  // why the robot is on its way home
  std::optional<Ending> ended_;
  std::vector<Decision> decisions_;  // since the last plan
  Decision last_logged_;
  std::vector<RrtNode> tree_;  // only for show
  bool was_stopped_ = false;
  std::vector<double> ballot_ms_;  // only for show

  // While no path from here is safe in enough of the map samples.
  struct Doubt {
    double since = 0;                 // s
    Vector3 place = Vector3::Zero();  // that the sensor should face
  };
  std::optional<Doubt> doubt_;

  size_t orders_revision_ = 0;  // that it has taken up
  int failed_paths_ = 0;        // to the operator's next goal

  LayeredMap layers_;
  bool is_in_team_ = false;
  FormationRole role_;
  FormationLeader formation_leader_;
  std::vector<MovingObject> walkers_;  // and whatever else does not give way
  double evades_until_ = 0;            // s
  std::vector<Teammate> others_;
  std::vector<Teammate> traffic_;  // teammates, and robots that have only been seen
  bool is_crowded_ = false;
  double held_up_ = 0;  // s without a path while it was

  double turn_left_ = 0;  // rad
  double time_ = 0;       // s
  double replan_at_ = 0;
  double dwelt_ = 0;  // s at the goal
  double waiting_ = 0;
  double stalled_ = 0;
  Vector3 last_progress_ = Vector3::Zero();
  uint64_t replans_ = 0;
};

}  // namespace cenote
