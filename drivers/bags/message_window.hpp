#pragma once

#include <deque>

#include "cenote/drivers/bags/message_store.hpp"

namespace cenote {

/// How far apart two messages about the same moment may have been logged.
constexpr Nanoseconds kLoggingSpread = 10'000'000'000;

/// What one topic says around the latest question, in order of stamp.
template <typename Value>
class MessageWindow {
 public:
  struct Sample {
    Nanoseconds stamp;
    Nanoseconds log_time;
    Value value;
  };

  explicit MessageWindow(TopicReader reader) : reader_(std::move(reader)) {}

  TopicReader& reader() { return reader_; }
  const Topic& topic() const { return reader_.topic(); }
  const std::deque<Sample>& samples() const { return samples_; }
  void clear() { asked_at_.reset(); }

  /// Reads on until it has a sample from `stamp` or later. `log_time` says where in the bag to
  /// look. `decode` gives the stamp and the value in the message with an index, if it has any.
  template <typename Decode>
  void reach(Nanoseconds stamp, Nanoseconds log_time, Decode&& decode) {
    const Nanoseconds earliest = log_time - kLoggingSpread;
    if (!asked_at_ || log_time < *asked_at_ || earliest > *asked_at_) {
      samples_.clear();
      next_ = reader_.start_for(earliest);
    }
    asked_at_ = log_time;
    while (!samples_.empty() && samples_.front().log_time < earliest) samples_.pop_front();
    while (next_ < reader_.size() && (samples_.empty() || samples_.back().stamp < stamp)) {
      const Nanoseconds logged = reader_.at(next_).log_time;
      if (logged - log_time > kLoggingSpread) break;
      const size_t index = next_++;  // A malformed message is met only once.
      if (logged < earliest) continue;
      for (const auto& [own, value] : decode(index))
        samples_.insert(std::ranges::upper_bound(samples_, own, {}, &Sample::stamp),
                        {own, logged, value});
    }
  }

 private:
  TopicReader reader_;
  std::deque<Sample> samples_;
  size_t next_ = 0;
  std::optional<Nanoseconds> asked_at_;
};

}  // namespace cenote
