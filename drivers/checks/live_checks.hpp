#pragma once

#include <deque>

#include "cenote/drivers/checks/finding.hpp"
#include "cenote/drivers/files/log.hpp"

namespace cenote {

/// Checks frames that come one by one: the first, and the latest few at ever longer intervals.
///
/// Whatever the first frame settles is put right. Later, only what leaves the map so far valid is,
/// and the user is told how to start again for the rest.
class LiveChecks {
 public:
  /// Nothing is hidden from a robot that `is_driven` unless its user says so.
  LiveChecks(const InputConfig& given, bool is_driven)
      : given_(given), input_(given), is_driven_(is_driven) {}

  /// How to read the next frame.
  const InputConfig& input() const { return input_; }
  /// Sees to the clocks, which have to be joined before a frame can be read.
  void prepare(const LogHints& hints);
  Frame take(RawFrame raw, const LogHints& hints);

 private:
  void check(const LogHints& hints);

  InputConfig given_;
  InputConfig input_;
  bool is_driven_;
  std::deque<RawFrame> recent_;
  size_t count_ = 0;
  size_t next_check_ = 1;
  std::vector<std::string> told_;  // causes
};

}  // namespace cenote
