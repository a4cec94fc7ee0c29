#pragma once

#include <limits>

#include "cenote/autonomy/robot.hpp"
#include "cenote/planner/internal/mission/orders.hpp"
#include "cenote/planner/internal/mission/teamwork.hpp"
#include "cenote/planner/internal/space/sensing.hpp"

namespace cenote {

/// What the commands need of a `Robot` beyond its public interface.
class RobotAccess {
 public:
  explicit RobotAccess(Robot& robot) : state_(*robot.state_) {}

  /// A robot that only maps, and goes on from this SLAM.
  static Robot around(Slam slam);

  /// From the next frame on. An exploration that was under way is dropped. It ends as stuck if
  /// tracking stays lost for `patience` (s).
  void explore(const ExplorerConfig& config, double period,
               double patience = std::numeric_limits<double>::infinity());
  /// `team` must outlive the steps that follow.
  void join(Teamwork& team);
  /// The next frame may be anywhere in the map, so the robot is lost until it recognises a place.
  void start_anywhere();

  /// Throws `InputError`, and changes nothing, if it refuses.
  void obey(const Command& command);
  /// The operator's; null if the robot only maps.
  Orders* orders();

  /// The explorer; null if the robot only maps.
  const Explorer* explorer() const;
  /// What it has measured of its sensor. Nothing if it only maps.
  std::optional<Sensing> sensing() const;
  /// The median time (s) between the latest frames.
  double period() const;
  /// Whether it is held at rest because its odometry has ceased or its scans are empty.
  bool lacks_input() const;

  /// All but SLAM. To load, that must be loaded already, and `explore` must have been called.
  void archive(Archive& archive);

 private:
  Robot::State& state_;
};

}  // namespace cenote
