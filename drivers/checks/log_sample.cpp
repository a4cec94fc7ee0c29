#include "cenote/drivers/checks/log_sample.hpp"

#include <utility>

#include "cenote/core/error.hpp"
#include "cenote/core/internal/random.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/drivers/checks/config.hpp"
#include "cenote/drivers/files/azimuth_times.hpp"

namespace cenote {
namespace {

Frame interpreted(RawFrame raw, const InputConfig& input) {
  std::optional<Pose>& odometry = raw.frame.odometry_from_body;
  if (odometry) odometry = input.odometry.meaning_of(*odometry);
  return corrected(std::move(raw), input);
}

}  // namespace

// One at random from each run of hits, since a stride might keep only some of a lidar's rings.
RawFrame thinned_for_checks(RawFrame raw) {
  const Points hits = std::exchange(raw.frame.scan.hits, {});
  const std::vector<float> delays = std::exchange(raw.frame.sweep.delays, {});
  const size_t runs = std::min(hits.size(), kSampling.most_points);
  Random random(0, Stream::start);
  for (size_t run = 0; run < runs; ++run) {
    const size_t first = run * hits.size() / runs;
    const size_t i = first + random.index((run + 1) * hits.size() / runs - first);
    if (!is_measurement(hits[i])) continue;
    raw.frame.scan.hits.push_back(hits[i]);
    if (!delays.empty()) raw.frame.sweep.delays.push_back(delays[i]);
  }
  raw.frame.scan.no_returns = {};
  return raw;
}

SampledFrame::SampledFrame(size_t index, RawFrame raw)
    : index_(index), time_(raw.frame.time), raw_(std::move(raw)) {
  if (!raw_.knots.empty()) time_ += (raw_.knots.front().delay + raw_.knots.back().delay) / 2;
  if (raw_.frame.sweep.delays.empty() && raw_.body_from_lidars.empty() && !raw_.cloud_from_body)
    phases_ = phases_by_azimuth(raw_.frame.scan.hits);
  raw_.frame.sweep = {};
  raw_.knots = {};
  if (raw_.body_from_lidars.size() > 1) raw_.body_from_lidars.resize(1);
  // So that any stride through them is a fair sample.
  Points& hits = raw_.frame.scan.hits;
  Random random(0, Stream::start);
  for (size_t left = hits.size(); left > 1; --left) {
    const size_t other = random.index(left);
    std::swap(hits[left - 1], hits[other]);
    if (!phases_.empty()) std::swap(phases_[left - 1], phases_[other]);
  }
  bare_ = raw_;
  bare_.frame.scan = {};
  bare_.frame.imu = {};
}

Frame SampledFrame::read_as(const InputConfig& input) const { return interpreted(raw_, input); }

std::optional<Pose> SampledFrame::sensor_pose(const InputConfig& input) const {
  const Frame frame = interpreted(bare_, input);
  if (!frame.odometry_from_body) return std::nullopt;
  return *frame.odometry_from_body * frame.body_from_sensor;
}

LogSample::LogSample(Log& log, InputConfig how) : log_(log), how_(std::move(how)) {
  how_.odometry.repairs_jumps = false;
  const size_t count = std::min(log.size(), kSampling.anchors);
  for (size_t i = 0; i < count; ++i) {
    if (const SampledFrame* frame = at(i * log.size() / count)) anchors_.push_back(frame);
  }
}

const SampledFrame* LogSample::at(size_t index) {
  if (index >= log_.size()) return nullptr;
  const auto [entry, is_new] = frames_.try_emplace(index);
  try {
    if (is_new) {
      RawFrame raw = thinned_for_checks(log_.read(index, how_));
      const Scan& scan = raw.frame.scan;
      if (scan.beam_width == 0 && scan.hits.size() >= kSampling.fewest_points)
        entry->second.emplace(index, std::move(raw));
    }
  } catch (const InputError&) {
    // The replay stops there, and says why.
  }
  return entry->second ? &*entry->second : nullptr;
}

const SampledFrame* LogSample::after(const SampledFrame& frame, size_t count) {
  constexpr size_t kMostSensors = 4;
  for (size_t skipped = 0; skipped < kMostSensors; ++skipped) {
    const SampledFrame* later = at(frame.index() + count + skipped);
    if (later != nullptr &&
        later->raw().frame.body_from_sensor.isApprox(frame.raw().frame.body_from_sensor, 0.01))
      return later;
  }
  return nullptr;
}

}  // namespace cenote
