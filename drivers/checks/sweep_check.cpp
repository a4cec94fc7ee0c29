// A scan that gives no times may have taken a whole turn, or be of one instant: simulated, or
// de-skewed already. Only the first kind fits its neighbours better once the gyro has de-skewed it.

#include <fmt/core.h>

#include "cenote/core/internal/deskew.hpp"
#include "cenote/core/internal/statistics.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/drivers/checks/config.hpp"
#include "cenote/drivers/checks/inspection.hpp"
#include "cenote/drivers/files/azimuth_times.hpp"
#include "cenote/drivers/files/deskew.hpp"

namespace cenote {
namespace {

Pose sensor_turn(const Frame& frame, double from, double to) {
  const Pose mount(frame.body_from_sensor.linear());
  return mount.inverse() * turn_between(frame.imu, from, to) * mount;
}

Points deskewed_by_gyro(const SampledFrame& sampled, InputConfig input, SweepOrder order) {
  input.body_boxes.clear();  // So that each hit keeps its phase.
  Frame frame = sampled.read_as(input);
  const std::vector<float> delays = delays_at(sampled.phases(), order, input.scan_period);
  const std::vector<double> knots = knots_over(delays);
  std::vector<Pose> path;
  for (const double delay : knots)
    path.push_back(sensor_turn(frame, frame.time, frame.time + delay));
  return deskewed(std::move(frame.scan.hits), delays, knots, path);
}

double period_of(Inspection& inspection) {
  std::vector<double> periods;
  for (const SampledFrame* anchor : strided(inspection.anchors(), kSweep.pairs)) {
    if (const SampledFrame* next = inspection.sample.after(*anchor, 1))
      periods.push_back(next->time() - anchor->time());
  }
  return percentile(periods, 0.5);
}

struct ScanPair {
  const SampledFrame* from;
  const SampledFrame* to;
  Pose turn;
};

// Scans that are skewed alike fit each other however they are read, so these are skewed unlike.
std::vector<ScanPair> telling_pairs(Inspection& inspection) {
  const InputConfig& input = inspection.input;
  std::vector<ScanPair> pairs;
  for (const SampledFrame* anchor : inspection.anchors()) {
    const SampledFrame* later = inspection.sample.after(*anchor, kSweep.scans_apart);
    if (later == nullptr || anchor->phases().empty() || later->phases().empty()) continue;
    const Frame frame = later->read_as(input);
    const auto skew_of = [&](const SampledFrame* each) {
      return sensor_turn(frame, each->time(), each->time() + input.scan_period);
    };
    if (angle_of(skew_of(anchor).inverse() * skew_of(later)) > kSweep.least_skew)
      pairs.push_back({anchor, later, sensor_turn(frame, anchor->time(), later->time())});
  }
  return strided(pairs, kSweep.pairs);
}

double mean_cost(std::span<const ScanPair> pairs, const InputConfig& input, SweepOrder order) {
  double sum = 0;
  for (const auto& [from, to, turn] : pairs) {
    const ScanTarget target(deskewed_by_gyro(*from, input, order));
    sum += target.aligned(target.points_of(deskewed_by_gyro(*to, input, order)), turn).mean_cost;
  }
  return sum / static_cast<double>(pairs.size());
}

}  // namespace

void check_sweep(Inspection& inspection) {
  InputConfig& input = inspection.input;
  if (inspection.anchors().empty() || input.sweep == SweepOrder::instant) return;
  const SampledFrame& first = *inspection.anchors().back();
  if (!input.sweep && (first.phases().empty() || first.raw().frame.imu.empty())) return;
  if (input.scan_period == 0 && inspection.log.has_times) input.scan_period = period_of(inspection);
  if (input.sweep || input.scan_period > kSweep.longest_period) return;

  const std::vector<ScanPair> pairs = telling_pairs(inspection);
  if (pairs.size() < 2) return;
  double best = mean_cost(pairs, input, SweepOrder::instant) * kSweep.clearly_better;
  const char* best_name = nullptr;
  for (const auto& [order, name] : {std::pair(SweepOrder::from_stamp, "from_stamp"),
                                    {SweepOrder::around_stamp, "around_stamp"},
                                    {SweepOrder::up_to_stamp, "up_to_stamp"}}) {
    if (const double cost = mean_cost(pairs, input, order); cost < best)
      std::tie(best, input.sweep, best_name) = std::tuple(cost, order, name);
  }
  if (best_name != nullptr)
    inspection.report(Finding::Kind::convention,
                      "the points give no times, so those are inferred from their azimuths",
                      fmt::format("input.sweep={}", best_name));
}

}  // namespace cenote
