#pragma once

#include <deque>
#include <vector>

#include "cenote/planner/internal/control/response.hpp"

namespace cenote {

class Archive;

/// Learns a vehicle's `Response` from the commands it was given and the motion that followed, and
/// predicts its state. A grid of candidate responses is simulated side by side, and each is weighed
/// by how well it explains the measured velocities. Before any motion a slow vehicle is assumed.
class ResponseEstimator {
 public:
  /// `top_speed` (m/s and rad/s) sets the scale of noise and of outliers.
  explicit ResponseEstimator(const Axes& top_speed);

  /// The vehicle has moved by `shift` in the `seconds` since the last call.
  void observe(const Axes& shift, double seconds);
  /// The answer to the latest observation.
  void note_command(const Axes& command);
  /// Something else has stopped the vehicle. What was learnt is kept.
  void note_stop();

  const Response& response() const { return response_; }
  /// From 0, while the horizontal lag is a guess, to 1 once it is known.
  double confidence() const { return confidence_; }
  /// The state at the latest observation.
  AxesState present() const { return corrected(state_, Axes::Zero()); }
  /// The state when the next command takes effect. Its shift is from the latest observation.
  AxesState predicted() const { return corrected(delayed_state_, response_.delay); }

  /// The command that changes the committed velocity by `change` if it is held for `period`.
  Axes command_for(const Axes& change, double period) const;
  /// The commanded yaw rate, with no limit, that turns the vehicle by `turn` from its latest
  /// observation and hardly overshoots.
  double yaw_rate_for(double turn, double period) const;
  /// The time (s) by which the vehicle trails one that obeys `command_for` at once.
  Axes total_delay(double period) const;

  void archive(Archive& archive);

 private:
  struct Candidate {
    AxesState state;
    // Fading sums over the observations, of its own velocity times the measured one and itself.
    Axes times_measured = Axes::Zero();
    Axes times_itself = Axes::Zero();
  };
  struct Command {
    double time;
    Axes velocity;
  };

  Axes command_at(double time) const;
  void simulate_candidates(double seconds);
  void score_candidates(const Axes& measured, double seconds);
  void average_candidates();
  void predict_through_delay();
  AxesState corrected(const AxesState& modelled, const Axes& seconds) const;
  AxesState after_holding(AxesState state, const Axes& command, double period) const;

  Axes top_speed_;
  std::vector<Candidate> candidates_;
  std::deque<Command> commands_;
  double time_ = 0;
  bool was_stopped_ = false;
  Axes measured_squares_ = Axes::Zero();
  Axes samples_ = Axes::Zero();
  Axes disturbance_ = Axes::Zero();  // measured velocity that the response does not explain

  // These follow from the members above.
  Response response_;
  AxesState state_;
  AxesState delayed_state_;
  double confidence_ = 0;
};

}  // namespace cenote
