#pragma once

#include "cenote/planner/explorer.hpp"
#include "cenote/planner/internal/mission/command.hpp"
#include "cenote/segslam/internal/snapshot.hpp"

namespace cenote {

/// What the operator has asked for. Places are tied to the scans that saw them, so that loop
/// closures move them with the walls around them.
class Orders {
 public:
  /// What the robot does while no goal is pending.
  enum class Task { explore, wait, end, go_home, finish };

  struct Waypoint {
    AnchoredPoint place;
    bool has_height = true;
    bool is_survey = false;
    bool is_anchored = false;
    GoalReport::Outcome outcome = GoalReport::Outcome::pending;
    std::string reason = {};
    double time = 0;  ///< s
  };

  explicit Orders(const ExplorerConfig& config) : config_(config) {}

  /// Throws `InputError`, and changes nothing, if it refuses.
  void obey(const Command& command);
  /// Anchors the places that are new, and carries the others. `height` is that of the robot's
  /// paths.
  void follow(const Snapshot& snapshot, double height, double time);
  /// The first that is pending; null if none is.
  const Waypoint* next_goal() const;
  /// Ends that one.
  void settle(GoalReport::Outcome outcome, std::string reason);

  bool is_paused() const { return is_paused_; }
  Task task() const { return task_; }
  std::vector<Box> areas() const;
  std::vector<GoalReport> reports() const;
  /// Counts the changes to the goals, the task and the areas that commands have made.
  size_t revision() const { return revision_; }

  void archive(Archive& archive);

 private:
  using Verb = Command::Verb;
  using Outcome = GoalReport::Outcome;

  struct Area {
    Waypoint middle;
    Vector3 sizes = Vector3::Zero();
  };

  void add_goals(const Command& command);
  void add_area(const Command& command);
  void drop_goals(const std::string& reason);
  std::string fault_of(const Vector3& goal, bool has_height) const;

  ExplorerConfig config_;
  bool is_paused_ = false;
  Task task_ = Task::explore;
  std::vector<Waypoint> goals_;
  std::vector<Area> areas_;
  size_t revision_ = 0;
  double time_ = 0;  // s
};

}  // namespace cenote
