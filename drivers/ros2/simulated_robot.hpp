#pragma once

#include "cenote/drivers/files/reading_table.hpp"
#include "cenote/drivers/ros2/ros_node.hpp"
#include "cenote/drivers/sim/simulator.hpp"

namespace cenote {

/// Puts a simulator on a robot's topics: /points, /odom, /imu, /tf, /tf_static, /ranges, /sightings
/// and a topic of velocities. A command takes effect when it arrives, and lapses after half a
/// second or two scans.
class SimulatedRobot {
 public:
  /// `odometry_offset` goes in front of the simulator's own dead reckoning.
  SimulatedRobot(RosNode& node, Simulator& simulator, const std::string& velocity_topic,
                 const Pose& odometry_offset);

  /// Publishes a scan, and waits out its period on the wall clock. Returns the scan's stamp.
  Nanoseconds run_one_period();

 private:
  void publish(const Frame& frame, Nanoseconds stamp) const;

  RosNode& node_;
  Simulator& simulator_;
  Pose odometry_offset_;
  Endpoint points_;
  Endpoint odometry_;
  Endpoint imu_;
  Endpoint tf_;
  Endpoint tf_static_;
  Endpoint velocities_;
  std::vector<std::pair<ReadingKind, Endpoint>> readings_;
  Nanoseconds next_scan_at_ = 0;
  VelocityCommand command_;
  Nanoseconds commanded_at_ = 0;
};

}  // namespace cenote
