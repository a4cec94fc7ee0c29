#pragma once

#include "cenote/planner/robot.hpp"
#include "cenote/segslam/slam.hpp"

namespace cenote {

struct ExplorerConfig {
  Vehicle vehicle;
  FieldOfView view;
  std::optional<Box> bounds;     ///< the robot stays inside, and ignores what lies outside
  double safety_margin = 0.045;  ///< m between the vehicle and the nearest blocking voxel
  double min_gain = 0.005;       ///< share of beams that must reach unseen space to justify a trip
  int rrt_iterations = 300;
  int map_samples = 10;  ///< each plan is checked in this many
};

enum class ExplorationStatus {
  exploring,
  complete,  ///< no reachable place shows enough unseen space
  stuck,     ///< the robot cannot move safely from where it is
};

struct Plan {
  ExplorationStatus status = ExplorationStatus::exploring;
  std::string reason;       ///< why exploration has ended, for people
  Path path;                ///< from the robot to its goal; always ends at rest in known space
  VelocityCommand command;  ///< follows the path until the next plan
};

/// Decides where to go next. It sees the world only through SLAM.
class Explorer {
 public:
  /// Throws `InputError` for a setting out of range.
  explicit Explorer(const ExplorerConfig& config);
  Explorer(Explorer&& other) noexcept;
  Explorer& operator=(Explorer&& other) noexcept;
  ~Explorer();

  /// Call after each `Slam::update`. `period` is the time (s) until the next call.
  Plan plan(Slam& slam, double period);

 private:
  class Mission;
  std::unique_ptr<Mission> mission_;
};

}  // namespace cenote
