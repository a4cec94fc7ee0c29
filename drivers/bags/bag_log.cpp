#include "cenote/drivers/bags/bag_log.hpp"

#include "cenote/drivers/bags/reading_feed.hpp"
#include "cenote/drivers/bags/sweep_log.hpp"
#include "cenote/drivers/files/diagnostics.hpp"

namespace cenote {
namespace {

class BagLog : public Log {
 public:
  BagLog(Bag bag, const LogOptions& options)
      : bag_(std::move(bag)),
        maker_(bag_, options),
        rig_(maker_.rig()),
        feed_(options),
        passed_(rig_.sensors.size(), 0) {
    hints = maker_.hints();
    notes = rig_.notes;
    warnings = bag_.warnings();
    warnings.insert(warnings.end(), rig_.warnings.begin(), rig_.warnings.end());
    has_scans = rig_.sensors.front().has_scans();
    feed_.read(bag_, maker_, readings, fixes);
    gps = feed_.gps();
    std::ranges::copy(feed_.notes(), std::back_inserter(notes));
    if (rig_.camera) track_images = [this](double until) { return images_until(until); };
  }

  std::string format() const override { return bag_.format(); }
  size_t size() const override {
    size_t scans = 0;
    for (const Sensor& sensor : rig_.sensors) scans += sensor.reader.size();
    return scans;
  }

  RawFrame read(size_t index, const InputConfig& how) override {
    const size_t chosen = pass_up_to(index);
    return maker_.frame(rig_.sensors[chosen], passed_[chosen], how);
  }

  bool has_single_beams() const { return maker_.has_single_beams(); }

 private:
  std::vector<FeatureImage> images_until(double time) {
    ReadingTable damage;
    std::vector<FeatureImage> images = feed_.track_images(maker_, time, damage);
    for (const std::string& each : damage.warnings()) warn_once(each);
    return images;
  }

  // Returns the sensor whose turn it then is.
  size_t pass_up_to(size_t index) {
    if (passed_.size() == 1) passed_[0] = position_ = index;
    if (index < position_) {
      std::ranges::fill(passed_, 0);
      position_ = 0;
    }
    for (;; ++position_) {
      size_t earliest = 0;
      Nanoseconds soonest = INT64_MAX;
      for (size_t i = 0; i < passed_.size(); ++i) {
        TopicReader& reader = rig_.sensors[i].reader;
        if (passed_[i] == reader.size() || reader.at(passed_[i]).log_time >= soonest) continue;
        soonest = reader.at(passed_[i]).log_time;
        earliest = i;
      }
      if (position_ == index) return earliest;
      ++passed_[earliest];
    }
  }

  Bag bag_;
  FrameMaker maker_;
  Rig& rig_;
  ReadingFeed feed_;
  std::vector<size_t> passed_;  // messages of each sensor
  size_t position_ = 0;
};

}  // namespace

std::unique_ptr<Log> open_bag_log(Bag bag, const LogOptions& options) {
  auto log = std::make_unique<BagLog>(std::move(bag), options);
  log->input = options.input;
  if (log->has_single_beams()) return in_sweeps(std::move(log));
  return log;
}

}  // namespace cenote
