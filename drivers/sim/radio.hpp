#pragma once

#include <deque>

#include "cenote/core/internal/fields.hpp"
#include "cenote/core/pose.hpp"
#include "cenote/team/internal/sharing/messages.hpp"

namespace cenote {

struct RadioConfig {
  double range = 100;               ///< m, through rock and all
  double loss = 0.05;               ///< share of the messages in range that a listener misses
  double delay = 0.05;              ///< s
  std::vector<double> outage = {};  ///< from when and until when (s) nothing is heard
};

Fields fields_of(RadioConfig& config);

/// A broadcast medium for members in one process. It carries the same bytes as DDS does.
class Radio {
 public:
  struct Delivery {
    size_t listener;
    team::Bytes bytes;
  };

  Radio(const RadioConfig& config, uint64_t seed) : config_(validated(config)), seed_(seed) {}

  /// `positions` are those of all who may listen, the sender among them.
  void broadcast(size_t sender, std::vector<team::Packet> packets,
                 std::span<const Vector3> positions, double now);
  std::vector<Delivery> arrivals(double now);

 private:
  RadioConfig config_;
  uint64_t seed_;
  uint64_t sent_ = 0;
  std::deque<std::pair<double, Delivery>> in_flight_;  // with the time at which each arrives
};

}  // namespace cenote
