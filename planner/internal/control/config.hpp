#pragma once

#include <cstddef>

#include "cenote/core/internal/geometry.hpp"

namespace cenote {

// The controllers. No value depends on the vehicle, whose response is learnt.

struct ResponseEstimatorConfig {
  double longest_gap = 5;  ///< s between frames after which the vehicle is taken to be at rest
  double disturbance_time = 0.15;  ///< s over which measurement noise is averaged
  double memory = 40;              ///< s of motion, so that a change of load is learnt
  double resting_share = 0.05;     ///< of the top speed, below which an axis learns nothing
  /// Of the top speed, so that exact odometry does not single out one candidate.
  double least_noise_share = 0.015;
  double correlated_samples = 3;  ///< frames that count as one independent measurement
  double most_borrowed_cost = 4;  ///< nats that height and yaw take over from the horizontal axes
  double known_lag = 0.06;        ///< s of standard deviation at which the lag counts as known
  double guessed_lag = 0.25;      ///< s of standard deviation at which it is a mere guess
  /// Of a turn's coasting; allowing for all would close the last degrees too slowly.
  double coasting_share = 0.7;
};
inline constexpr ResponseEstimatorConfig kResponseEstimator;

struct HoverControllerConfig {
  double tilt_memory = 0.995;  ///< for each frame, of the regression of tilt on acceleration
  double correction_rate = 3;  ///< 1/s at which a position error is closed, with no delay
};
inline constexpr HoverControllerConfig kHoverController;

struct HoverFollowerConfig {
  double speed_share = 0.985;        ///< of the top speed; the rest is kept for corrections
  double acceleration_share = 0.86;  ///< of the top acceleration, likewise
  double cautious_share = 0.4;       ///< of both, until the response is known
  double shortest_leg = 1e-6;        ///< m; a shorter one has no direction
  double corner_time = 0.1;          ///< s that a change of direction may take
  /// Of the vehicle's radius and of any room to spare; with more it slows down.
  double tolerated_error = 0.4;
  double slowest_share = 0.25;  ///< of the top speed, however badly it tracks
  double waiting_rate = 3;      ///< 1/s at which the reference slows for a vehicle that is behind
  double look_ahead = 1;        ///< s along the path to the point that it faces
  int speeds_tried = 8;         ///< to find one that a bend allows
  double error_memory = 1;      ///< s over which a tracking error fades
};
inline constexpr HoverFollowerConfig kHoverFollower;

struct WheelControllerConfig {
  double coasting_share = 0.8;  ///< of the coasting, since the controller helps the vehicle to rest
  double share_while_unknown = 0.4;  ///< of the top speed, until the response is known
  double resting_share = 0.05;       ///< of the top speeds; a smaller error at rest is noise
};
inline constexpr WheelControllerConfig kWheelController;

struct DiffFollowerConfig {
  double sharpest_pursuit = radians(40);  ///< rad off the aim; beyond it the vehicle only turns
  double yaw_rate_share = 0.7;            ///< of the top yaw rate; the rest is kept for corrections
  double seconds_ahead = 0.7;             ///< of travel added to the look-ahead
  double least_turn_gain = 1.5;  ///< 1/s; at low speed pure pursuit alone would turn too little
};
inline constexpr DiffFollowerConfig kDiffFollower;

}  // namespace cenote
