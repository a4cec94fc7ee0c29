#include "cenote/drivers/bags/bag_log.hpp"

#include "cenote/drivers/bags/frame_maker.hpp"
#include "cenote/drivers/bags/sweep_log.hpp"

namespace cenote {
namespace {

class BagLog : public Log {
 public:
  BagLog(Bag bag, const LogOptions& options)
      : bag_(std::move(bag)),
        maker_(bag_, options),
        rig_(maker_.rig()),
        passed_(rig_.sensors.size(), 0) {
    hints = maker_.hints();
    notes = rig_.notes;
    warnings = bag_.warnings();
    warnings.insert(warnings.end(), rig_.warnings.begin(), rig_.warnings.end());
    for (const ReadingKind kind : {ReadingKind::range, ReadingKind::sighting})
      read_topic_of(kind, options);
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
  void read_topic_of(ReadingKind kind, const LogOptions& options) {
    const auto topic = std::ranges::find(bag_.topics(), options.topic_of(kind), &Topic::name);
    if (topic == bag_.topics().end() || !topic->type.ends_with("/String")) return;
    TopicReader reader(bag_, topic - bag_.topics().begin());
    for (size_t i = 0; i < reader.size(); ++i) {
      try {
        readings.add(kind, MessageReader(reader.at(i)).text(), reader.place_of(i));
      } catch (const InputError& error) {
        readings.complaints.emplace_back(error.what());
      }
    }
    notes.push_back((kind == ReadingKind::range ? "ranges from " : "sightings from ") +
                    topic->name);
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
