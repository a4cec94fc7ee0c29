#pragma once

#include "cenote/drivers/commands/topic_commands.hpp"
#include "cenote/drivers/ros2/live_feed.hpp"
#include "cenote/drivers/ros2/live_output.hpp"
#include "cenote/drivers/ros2/velocity_commander.hpp"
#include "cenote/drivers/runs/run.hpp"
#include "cenote/drivers/teams/live_team.hpp"
#include "cenote/octree/internal/overlay.hpp"

namespace cenote {

/// A run on a robot: it takes frames and commands, and publishes what comes of them.
class LiveRun {
 public:
  /// With a `commander`, it explores. `team` and `saved` may be null too.
  LiveRun(Run& run, const Settings& settings, const LiveFeed& feed, LiveOutput& output,
          VelocityCommander* commander, LiveTeam* team, SavedRun* saved);

  void take(Frame frame);
  /// Obeys commands, and reports on its state. Call it often, whether or not frames come.
  void attend();
  bool has_ended() const { return step_.plan.status != ExplorationStatus::exploring; }
  /// Stops the robot, writes the folder and returns its summary.
  Facts finish();

 private:
  void publish_estimate();
  void publish_imu_poses(const StampedPose& now);
  void publish_map();
  void drive();
  /// Returns the mission that the robot has been given already.
  MissionSettings resume_from(SavedRun& saved);
  void warn_of_losses();
  void announce(const std::string& state) const;

  double patience() const;
  std::string state() const;
  Facts counts() const;

  Run& run_;
  const Settings& settings_;
  const LiveFeed& feed_;
  LiveOutput& output_;
  VelocityCommander* commander_;
  LiveTeam* team_;
  TopicCommands commands_;
  std::optional<Overlay> with_team_;  // the map that is published
  RobotStep step_;
  ReportContent report_content_{"live"};
  Stopwatch since_frame_;
  Stopwatch since_status_;
  Stopwatch since_warning_;
  std::string last_state_;
  Matrix6 covariance_ = Matrix6::Zero();
  std::optional<StampedPose> last_tracked_;  // in the track frame, which never jumps
  size_t scans_in_map_ = 0;                  // that was last published
  size_t dropped_reported_ = 0;
  size_t malformed_reported_ = 0;
};

}  // namespace cenote
