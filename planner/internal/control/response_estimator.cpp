#include "cenote/planner/internal/control/response_estimator.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/control/config.hpp"

namespace cenote {
namespace {

// The grid of candidates is part of the format of state.cenote.
constexpr std::array kCandidateDelays{0.0,  0.03, 0.06, 0.09, 0.12, 0.15,
                                      0.19, 0.24, 0.3,  0.38, 0.5};
constexpr std::array kCandidateLags{0.0,  0.06, 0.12, 0.18, 0.25, 0.33,
                                    0.42, 0.53, 0.66, 0.82, 1.0,  1.3};
constexpr std::array kCandidateRiseShares{0.0, 0.22, 0.45, 0.85};  // of the lag
constexpr size_t kCandidatesForADelay = kCandidateLags.size() * kCandidateRiseShares.size();

Response candidate_response(size_t index) {
  const double lag = kCandidateLags[index % kCandidatesForADelay / kCandidateRiseShares.size()];
  return {Axes::Constant(kCandidateDelays[index / kCandidatesForADelay]), Axes::Constant(lag),
          Axes::Constant(lag * kCandidateRiseShares[index % kCandidateRiseShares.size()])};
}

// Negative log-probability before any motion.
double prior_cost(const Response& response) {
  return (square((response.lag[0] - 0.5) / 0.35) + square((response.delay[0] - 0.15) / 0.15)) / 2;
}

// x and y share one response.
Axes pooled(Axes values) {
  values.head<2>().setConstant(values.head<2>().sum());
  return values;
}

}  // namespace

ResponseEstimator::ResponseEstimator(const Axes& top_speed)
    : top_speed_(top_speed), candidates_(kCandidateDelays.size() * kCandidatesForADelay) {
  average_candidates();
}

void ResponseEstimator::observe(const Axes& shift, double seconds) {
  if (std::exchange(was_stopped_, false) || !(seconds > 0)) return;
  if (seconds > kResponseEstimator.longest_gap) {
    note_stop();
    was_stopped_ = false;
    return;
  }
  // A jump of the odometry is no velocity.
  const Axes measured = (shift / seconds).min(2 * top_speed_).max(-2 * top_speed_);
  simulate_candidates(seconds);
  score_candidates(measured, seconds);
  average_candidates();
  const Axes unexplained = measured - response_.gain * state_.shift / seconds;
  const Axes news = (unexplained - disturbance_).min(top_speed_ / 2).max(-top_speed_ / 2);
  disturbance_ += news * seconds / (seconds + kResponseEstimator.disturbance_time);
  predict_through_delay();
}

void ResponseEstimator::note_command(const Axes& command) {
  commands_.push_back({time_, command});
  while (commands_.size() > 1 && commands_[1].time < time_ - kCandidateDelays.back())
    commands_.pop_front();
}

void ResponseEstimator::note_stop() {
  commands_.clear();
  for (Candidate& candidate : candidates_) candidate.state = {};
  state_ = delayed_state_ = {};
  disturbance_.setZero();
  was_stopped_ = true;
}

Axes ResponseEstimator::command_at(double time) const {
  const auto after = std::ranges::upper_bound(commands_, time, {}, &Command::time);
  return after == commands_.begin() ? Axes(Axes::Zero()) : after[-1].velocity;
}

void ResponseEstimator::simulate_candidates(double seconds) {
  const int steps = ResponseIntegrator::steps_for(seconds);
  std::vector<Axes> commands(steps);
  for (size_t i = 0; i < candidates_.size(); ++i) {
    const Response response = candidate_response(i);
    for (int step = 0; step < steps && i % kCandidatesForADelay == 0; ++step)
      commands[step] = command_at(time_ + (step + 0.5) * seconds / steps - response.delay[0]);
    const ResponseIntegrator integrator(response, Axes::Constant(seconds), steps);
    candidates_[i].state.shift.setZero();
    for (const Axes& command : commands) integrator.step(candidates_[i].state, command);
  }
  time_ += seconds;
}

// An axis at rest neither learns nor forgets.
void ResponseEstimator::score_candidates(const Axes& measured, double seconds) {
  const Axes activity = pooled(measured.square() + command_at(time_).square());
  const Axes counts =
      (activity > (kResponseEstimator.resting_share * top_speed_).square()).cast<double>();
  const Axes kept = 1 - counts * std::min(seconds / kResponseEstimator.memory, 0.02);
  samples_ = kept * samples_ + counts;
  measured_squares_ = kept * measured_squares_ + counts * pooled(measured.square());
  for (Candidate& candidate : candidates_) {
    const Axes own = candidate.state.shift / seconds;
    candidate.times_measured = kept * candidate.times_measured + counts * pooled(own * measured);
    candidate.times_itself = kept * candidate.times_itself + counts * pooled(own.square());
  }
}

void ResponseEstimator::average_candidates() {
  // Each candidate's gain is fitted by least squares, with a prior of one.
  const Axes prior = top_speed_.square() / 2;
  std::vector<Axes> gains;
  std::vector<Axes> costs;
  Axes least = Axes::Constant(std::numeric_limits<double>::infinity());
  for (const Candidate& candidate : candidates_) {
    const Axes product = candidate.times_measured + prior;
    const Axes squares = candidate.times_itself + prior;
    const Axes& gain = gains.emplace_back((product / squares).max(0.5).min(1.5));
    least = least.min(
        costs.emplace_back(measured_squares_ + prior + gain * (gain * squares - 2 * product)));
  }
  const Axes variance =
      kResponseEstimator.correlated_samples *
      (least / (samples_ + 1) + (kResponseEstimator.least_noise_share * top_speed_).square());

  Response sum{.gain = Axes::Zero()};
  AxesState state;
  Axes total = Axes::Zero();
  double squared_lag = 0;
  for (size_t i = 0; i < candidates_.size(); ++i) {
    const Response response = candidate_response(i);
    Axes cost = (costs[i] - least) / (2 * variance);
    // Until they have moved, height and yaw are taken to answer much as x and y do.
    cost.tail<2>() += std::min(cost[0], kResponseEstimator.most_borrowed_cost);
    const Axes weight = (-(cost + prior_cost(response)).min(100)).exp();
    total += weight;
    sum = {sum.delay + weight * response.delay, sum.lag + weight * response.lag,
           sum.rise + weight * response.rise, sum.gain + weight * gains[i]};
    const AxesState& own = candidates_[i].state;
    state = {state.shift + weight * own.shift, state.velocity + weight * own.velocity,
             state.acceleration + weight * own.acceleration};
    squared_lag += weight[0] * square(response.lag[0]);
  }
  response_ = {sum.delay / total, sum.lag / total, sum.rise / total, sum.gain / total};
  state_ = {state.shift / total, state.velocity / total, state.acceleration / total};
  const double deviation =
      std::sqrt(std::max(squared_lag / total[0] - square(response_.lag[0]), 0.0));
  confidence_ = std::clamp((kResponseEstimator.guessed_lag - deviation) /
                               (kResponseEstimator.guessed_lag - kResponseEstimator.known_lag),
                           0.0, 1.0);
}

void ResponseEstimator::predict_through_delay() {
  const int steps = ResponseIntegrator::steps_for(response_.delay.maxCoeff());
  const ResponseIntegrator integrator(response_, response_.delay, steps);
  delayed_state_ = {Axes::Zero(), state_.velocity, state_.acceleration};
  for (int step = 0; step < steps; ++step) {
    Axes command;
    for (int axis = 0; axis < command.size(); ++axis)
      command[axis] = command_at(time_ - response_.delay[axis] * (1 - (step + 0.5) / steps))[axis];
    integrator.step(delayed_state_, command);
  }
}

AxesState ResponseEstimator::corrected(const AxesState& modelled, const Axes& seconds) const {
  const Axes& gain = response_.gain;
  return {(seconds > 0).select(gain * modelled.shift + disturbance_ * seconds, 0),
          gain * modelled.velocity + disturbance_, gain * modelled.acceleration};
}

AxesState ResponseEstimator::after_holding(AxesState state, const Axes& command,
                                           double period) const {
  const int steps = ResponseIntegrator::steps_for(period);
  const ResponseIntegrator integrator(response_, Axes::Constant(period), steps);
  for (int step = 0; step < steps; ++step) integrator.step(state, command);
  return state;
}

// The response is linear, so the effects of the present motion and of the command add up.
Axes ResponseEstimator::command_for(const Axes& change, double period) const {
  const Axes unpowered =
      after_holding(delayed_state_, Axes::Zero(), period).committed_velocity(response_);
  const Axes per_unit = after_holding({}, Axes::Ones(), period).committed_velocity(response_);
  return (delayed_state_.committed_velocity(response_) + change / response_.gain - unpowered) /
         per_unit;
}

double ResponseEstimator::yaw_rate_for(double turn, double period) const {
  const AxesState state = predicted();
  const Axes coasting = state.shift + kResponseEstimator.coasting_share * response_.lag *
                                          state.committed_velocity(response_);
  const double settling = period + 0.3 * total_delay(period)[kYawAxis];
  return wrapped(turn - coasting[kYawAxis]) / (settling * response_.gain[kYawAxis]);
}

Axes ResponseEstimator::total_delay(double period) const {
  const AxesState unit = after_holding({}, Axes::Ones(), period);
  const Axes committed_shift = unit.shift + response_.rise * unit.velocity;
  const Axes ramp = period - committed_shift / unit.committed_velocity(response_);
  return response_.delay + response_.rise + ramp.max(0);
}

void ResponseEstimator::archive(Archive& archive) {
  for (Candidate& each : candidates_)
    archive(each.state.velocity, each.state.acceleration, each.times_measured, each.times_itself);
  archive.each(commands_, [&](Command& each) { archive(each.time, each.velocity); });
  archive(time_, was_stopped_, measured_squares_, samples_, disturbance_);
  if (!archive.is_loading()) return;
  average_candidates();
  predict_through_delay();
}

}  // namespace cenote
