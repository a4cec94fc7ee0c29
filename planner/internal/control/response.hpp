#pragma once

#include <Eigen/Core>

namespace cenote {

/// One value for each controlled axis: x, y, z and yaw. A wheeled vehicle's forward motion is x.
using Axes = Eigen::Array4d;
constexpr int kYawAxis = 3;

/// How a vehicle answers a velocity command. After `delay` it asks for an acceleration of
/// (`gain` * command - velocity) / `lag`, which builds up over `rise`, as a drone's tilt does.
struct Response {
  Axes delay = Axes::Zero();  ///< s, from the time of the frame that the command answers
  Axes lag = Axes::Zero();    ///< s
  Axes rise = Axes::Zero();   ///< s
  Axes gain = Axes::Ones();
};

struct AxesState {
  Axes shift = Axes::Zero();  ///< m or rad, from wherever the integration began
  Axes velocity = Axes::Zero();
  Axes acceleration = Axes::Zero();

  /// The velocity once the acceleration that has built up has died away.
  Axes committed_velocity(const Response& response) const {
    return velocity + response.rise * acceleration;
  }
};

/// Integrates a response, with unit gain and no delay, in steps of equal length.
class ResponseIntegrator {
 public:
  /// The steps add up to `seconds`, which may differ by axis.
  ResponseIntegrator(const Response& response, const Axes& seconds, int steps)
      : step_(seconds / steps),
        inverse_lag_(response.lag.max(step_).max(kInstant).inverse()),
        build_up_(step_ / response.rise.max(step_).max(kInstant)) {}

  static int steps_for(double seconds) {
    constexpr double kLongestStep = 0.01;  // s
    return 1 + static_cast<int>(seconds / kLongestStep - kInstant);
  }

  void step(AxesState& state, const Axes& command) const {
    state.acceleration +=
        build_up_ * ((command - state.velocity) * inverse_lag_ - state.acceleration);
    state.velocity += step_ * state.acceleration;
    state.shift += step_ * state.velocity;
  }

 private:
  static constexpr double kInstant = 1e-6;  // s

  Axes step_;
  Axes inverse_lag_;
  Axes build_up_;
};

}  // namespace cenote
