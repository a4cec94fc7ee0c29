#pragma once

#include "cenote/planner/robot.hpp"
#include "cenote/segslam/slam.hpp"

namespace cenote {

enum class Strategy {
  active,            ///< `gain`, which also closes loops where that is worth the time
  gain,              ///< tours the frontiers, and takes the best view that an RRT finds of each
  nearest_frontier,  ///< a baseline
  next_best_view,    ///< a baseline: the first edge of an RRT's best branch
};

/// Which action to take, by the number of map samples in which it succeeds.
enum class Selection {
  robust,          ///< one that nearly always does
  median,          ///< one that does in about half, which tells the most about the map
  discriminative,  ///< one that seldom does
};

/// What a robot does once it has been to the last of its goals.
enum class AfterGoals { wait, end, explore, go_home };

struct ExplorerConfig {
  Vehicle vehicle;
  FieldOfView view;
  std::optional<Box> bounds;     ///< the robot stays inside, and ignores what lies outside
  double safety_margin = 0.045;  ///< m between the vehicle and the nearest blocking voxel
  double min_gain = 0.005;       ///< share of beams that must reach unseen space to justify a trip
  int rrt_iterations = 300;
  int map_samples = 10;  ///< each path is tried in this many; 1 is the best map alone
  Strategy strategy = Strategy::active;
  Selection selection = Selection::robust;       ///< among the paths to a view
  Selection loop_selection = Selection::median;  ///< among predicted loops
  double min_volume_voxels = 800;  ///< unseen volume that a view must promise to justify a trip
  double revisit_voxels = 6;       ///< uncertainty of position below which no revisit is weighed
  double time_limit = 0;           ///< s; 0 for none
  bool return_home = true;         ///< at the end, and in time for the limit
  /// Far beams leave gaps in the map, so a flying robot passes this near to every place. 0 for
  /// none.
  double close_look_voxels = 0;
  /// Once all else is seen, a flying robot with an all-round sensor creeps through the gaps that
  /// leave only this share of `safety_margin`. A wheeled one takes them once it is shut in.
  double narrow_gap_share = 1;
  AfterGoals after_goals = AfterGoals::wait;
};

enum class ExplorationStatus {
  exploring,  ///< or on the way home
  complete,   ///< no reachable place shows enough unseen space
  stuck,      ///< the robot cannot move safely from where it is
  time_limit,
  recalled,  ///< by `Explorer::go_home`
};

/// A choice of goal.
struct Decision {
  double time = 0;  ///< s since the first plan
  /// explore, identify, predicted_loop, pass_loop, revisit, retreat, move_home or go_home; for a
  /// path that is safe in too few map samples, detour, stop_short, stop, back_off or take_risk; for
  /// an operator, goal, seek_goal, arrive, give_up or leave_area; or else evade
  std::string action;
  Vector3 goal = Vector3::Zero();
  double gain = 0;         ///< m³ of unseen space expected in view
  std::vector<int> votes;  ///< map samples in which each option succeeds, the chosen one first
  std::string reason;      ///< for people
};

struct Plan {
  ExplorationStatus status = ExplorationStatus::exploring;
  std::string reason;       ///< why exploration has ended, for people
  Path path;                ///< from the robot towards its goal; always ends at rest in known space
  VelocityCommand command;  ///< follows the path until the next plan
  std::vector<Decision> decisions = {};  ///< made for this plan
  Vector3 velocity = Vector3::Zero();    ///< the command's, along the world's axes
};

/// A border between free and unseen space that has not been explored.
struct Frontier {
  Vector3 position = Vector3::Zero();
  double area = 0;  ///< m²
  std::string reason;
};

/// What has come of one of the operator's goals.
struct GoalReport {
  enum class Outcome { pending, arrived, failed };

  Vector3 position = Vector3::Zero();  ///< in the live map; loop closures move it
  Outcome outcome = Outcome::pending;
  std::string reason = {};  ///< for people
  double time = 0;          ///< s from the first plan until its outcome
};

/// Decides where to go next. It sees the world only through SLAM, and takes the sensor to be level
/// and as `ExplorerConfig::view` says. `Robot` wraps it, and measures the sensor instead.
class Explorer {
 public:
  /// Throws `InputError` for a setting out of range.
  explicit Explorer(const ExplorerConfig& config);
  Explorer(Explorer&& other) noexcept;
  Explorer& operator=(Explorer&& other) noexcept;
  ~Explorer();

  /// Call after each `Slam::update`. `period` is the time (s) until the next call.
  Plan plan(Slam& slam, double period);

  /// A paused robot comes to rest and stays there. Its time limit keeps running.
  void set_paused(bool is_paused);
  /// Says that the robot has been stopped by something else, so that the next plan starts from
  /// rest.
  void note_stop();
  /// Ends the exploration at the start, whatever `return_home` says.
  void go_home();
  /// Visits these places of the live map in turn, in place of any that are pending. It explores
  /// towards one that it has not seen. Throws `InputError`, and changes nothing, if any is outside
  /// the bounds or in an area to keep out of.
  void go_to(const std::vector<Vector3>& goals);
  /// Drops any pending goals, and goes back to exploring.
  void explore();
  /// The robot stays out of these boxes, in place of any earlier ones. It first leaves one that it
  /// is in. Throws `InputError` for an empty one.
  void keep_out_of(const std::vector<Box>& areas);
  /// Every goal so far, in order.
  std::vector<GoalReport> goals() const;

  /// What the last plan's map leaves open inside the bounds, largest first.
  std::vector<Frontier> frontiers_left() const;

 private:
  friend class ExplorerAccess;
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace cenote
