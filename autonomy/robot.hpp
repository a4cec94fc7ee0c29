#pragma once

#include <memory>
#include <optional>

#include "cenote/planner/explorer.hpp"

namespace cenote {

struct RobotConfig {
  /// To explore, whatever it leaves open is chosen to suit the vehicle and the sensor.
  SlamConfig slam = {};
  /// The settings for exploring. Without them, the robot only maps.
  std::optional<ExplorerConfig> explorer = std::nullopt;
  double period = 0.1;  ///< s between frames, until their times show it
};

struct RobotStep {
  Pose world_from_body = Pose::Identity();
  /// Tracking is lost. The command is a stop until the robot recognises a place, or is resumed.
  bool is_lost = false;
  /// Send its command to the vehicle at once. That is a stop if the robot only maps.
  Plan plan = {};
  /// The command's velocity along the odometry's axes, or with no odometry the world's.
  Vector3 odometry_velocity = Vector3::Zero();
  double update_ms = 0;  ///< that SLAM took
  double plan_ms = 0;    ///< that planning and control took
};

/// One robot's whole cycle, from a frame to a pose and a command. The simulator, teams, `cenote
/// live` and Python all run this. It learns how the vehicle answers its commands and which way the
/// sensor sees, so it needs no gains, and only the vehicle's size and limits.
class Robot {
 public:
  /// Throws `InputError` for a setting out of range.
  explicit Robot(const RobotConfig& config);
  Robot(Robot&& other) noexcept;
  Robot& operator=(Robot&& other) noexcept;
  ~Robot();

  /// Frames' times must be in seconds. Beams with no return may be left out of the scan.
  RobotStep step(Frame frame);

  /// A paused robot comes to rest and stays there. Resuming also overrules a loss of tracking.
  void set_paused(bool is_paused);
  void go_home();
  /// These four are as `Explorer`'s. The first three throw `InputError` if the robot only maps.
  void go_to(const std::vector<Vector3>& goals);
  void explore();
  void keep_out_of(const std::vector<Box>& areas);
  std::vector<GoalReport> goals() const;
  /// Says that something else has stopped the vehicle, or that the last command was not sent.
  void note_stop();

  Slam& slam();
  const Slam& slam() const;
  /// What is still open inside the bounds, largest first.
  std::vector<Frontier> frontiers_left() const;

 private:
  friend class RobotAccess;
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace cenote
