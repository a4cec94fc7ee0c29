#pragma once

#include <optional>
#include <string>

#include "cenote/core/internal/stopwatch.hpp"

namespace cenote {

/// A bar on standard error: redrawn in place on a terminal, and a line now and then in a log.
class Progress {
 public:
  Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  /// Whether enough time has passed for `show` to be worth calling.
  bool is_due() const;
  /// Without a `fraction`, the bar only shows that work goes on.
  void show(std::optional<double> fraction, const std::string& text);

 private:
  bool is_terminal_;
  Stopwatch since_shown_;
  int times_shown_ = 0;
};

}  // namespace cenote
