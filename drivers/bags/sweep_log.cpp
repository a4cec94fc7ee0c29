#include "cenote/drivers/bags/sweep_log.hpp"

#include "cenote/core/error.hpp"

namespace cenote {
namespace {

class SweepLog : public Log {
 public:
  explicit SweepLog(std::unique_ptr<Log> beams) : Log(*beams), beams_(std::move(beams)) {
    BeamSweep sweep;
    for (size_t i = 0; i < beams_->size(); ++i) {
      Frame beam;
      try {
        beam = beams_->read(i, {.odometry = {.repairs_jumps = false}}).frame;
      } catch (const InputError&) {
        starts_.push_back(i);  // The replay stops there too, and says why.
        break;
      }
      if (i == 0 || sweep.ends_before(beam)) {
        starts_.push_back(i);
        sweep = {};
      }
      sweep.add(std::move(beam));
    }
    starts_.push_back(beams_->size());
  }

  std::string format() const override { return beams_->format(); }
  size_t size() const override { return starts_.size() - 1; }

  RawFrame read(size_t index, const InputConfig& how) override {
    BeamSweep sweep;
    for (size_t i = starts_[index]; i < starts_[index + 1]; ++i)
      sweep.add(beams_->read(i, how).frame);
    return {sweep.whole()};
  }

 private:
  std::unique_ptr<Log> beams_;
  std::vector<size_t> starts_;  // the first beam of each sweep, and then the end
};

}  // namespace

bool BeamSweep::ends_before(const Frame& beam) const {
  constexpr double kLongestSweep = 1;  // s
  return std::ranges::any_of(beams_, [&](const Frame& earlier) {
    return std::abs(beam.time - earlier.time) >= kLongestSweep ||
           earlier.body_from_sensor.isApprox(beam.body_from_sensor, 1e-4);
  });
}

Frame BeamSweep::whole() const {
  Frame sweep = beams_.back();
  if (beams_.size() == 1) return sweep;
  sweep.body_from_sensor = Pose::Identity();
  sweep.scan = {{}, {}, sweep.scan.beam_width};
  for (const Frame& part : beams_) {
    Pose now_from_sensor = part.body_from_sensor;
    if (sweep.odometry_from_body && part.odometry_from_body)
      now_from_sensor =
          sweep.odometry_from_body->inverse() * *part.odometry_from_body * now_from_sensor;
    for (const Point& end : part.scan.hits)
      sweep.scan.hits.push_back(now_from_sensor.cast<float>() * end);
    for (const Point& end : part.scan.no_returns)
      sweep.scan.no_returns.push_back(now_from_sensor.cast<float>() * end);
    sweep.velocity_is_lost = sweep.velocity_is_lost || part.velocity_is_lost;
  }
  return sweep;
}

std::unique_ptr<Log> in_sweeps(std::unique_ptr<Log> beams) {
  return std::make_unique<SweepLog>(std::move(beams));
}

}  // namespace cenote
