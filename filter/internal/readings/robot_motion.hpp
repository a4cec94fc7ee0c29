#pragma once

#include "cenote/filter/internal/inertial/imu_history.hpp"
#include "cenote/filter/internal/readings/filtered_graph.hpp"
#include "cenote/graph/internal/motion_factors.hpp"
#include "cenote/graph/internal/reading_factors.hpp"

namespace cenote {

/// Where a robot's first frame was taken.
struct Start {
  Pose world_from_body = Pose::Identity();
  double shift_sigma = 1e-3;  ///< m
  double yaw_sigma = 1e-3;    ///< rad
};

/// The nominal noise of a step of odometry.
Vector6 odometry_sigma(const Pose& motion, double seconds);

/// One robot's chain of nodes, joined by whichever of odometry and IMU its frames have.
class RobotMotion {
 public:
  RobotMotion() = default;
  RobotMotion(const Start& start, const Frame& first, FilteredGraph& estimate);

  /// Adds a node for a later frame. The one before stays in the filter until it is forgotten.
  void advance(const Frame& frame, FilteredGraph& estimate);
  /// Says that the robot stands still, if it has a velocity.
  void rest(FilteredGraph& estimate) const;

  size_t node() const { return node_; }
  size_t node_before() const { return node_before_; }
  /// The body at a time near those two nodes'.
  BodyAt at(double time) const;
  /// The pose at a later frame, which is not taken in.
  Pose predicted(const Frame& frame, const PoseGraph& graph) const;

  bool has_used_odometry() const { return has_used_odometry_; }
  /// As `OdometryCalibrationVariables` lists them.
  Vector6 odometry_errors(const PoseGraph& graph) const;
  Vector6 imu_bias(const PoseGraph& graph) const;

  void archive(Archive& archive, const PoseGraph& graph);

 private:
  std::optional<OdometryStep> odometry_step_to(const Frame& frame);
  std::optional<Preintegration> integrated(const ImuHistory& imu, double until,
                                           const PoseGraph& graph) const;
  void renew_bias(FilteredGraph& estimate);
  void advance_velocity(const Frame& frame, const std::optional<Preintegration>& measured,
                        FilteredGraph& estimate);
  bool is_imu_at_rest(const Frame& frame, const PoseGraph& graph);

  size_t node_ = 0;
  size_t node_before_ = 0;
  double time_ = 0;
  double seconds_ = 0;  // between the two nodes
  std::optional<size_t> velocity_;

  std::optional<Pose> odometry_;
  Vector6 odometry_rate_ = Vector6::Zero();
  OdometryCalibrationVariables odometry_calibration_{};
  bool has_used_odometry_ = false;

  ImuHistory imu_;
  ImuCalibrationVariables imu_calibration_{};
  double bias_time_ = 0;
  double resting_seconds_ = 0;
};

}  // namespace cenote
