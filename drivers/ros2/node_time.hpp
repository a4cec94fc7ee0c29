#pragma once

#include <chrono>

#include "cenote/drivers/bags/message_store.hpp"

namespace cenote {

/// The time of day, on a clock that never steps.
inline Nanoseconds node_time() {
  const auto now = []<typename Clock>(Clock) {
    return std::chrono::nanoseconds(Clock::now().time_since_epoch()).count();
  };
  static const Nanoseconds offset =
      now(std::chrono::system_clock()) - now(std::chrono::steady_clock());
  return offset + now(std::chrono::steady_clock());
}

}  // namespace cenote
