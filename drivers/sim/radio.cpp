#include "cenote/drivers/sim/radio.hpp"

#include "cenote/core/internal/random.hpp"

namespace cenote {

Fields fields_of(RadioConfig& config) {
  return {
      {"radio.range", &config.range, "How far a simulated robot is heard (m), walls or no walls", 0,
       1e9},
      {"radio.loss", &config.loss, "Share of the messages in range that a listener misses", 0, 1},
      {"radio.delay", &config.delay, "Time that a message takes (s)", 0, 1000},
      {"radio.outage", &config.outage,
       "From when and until when (s) nothing is heard; empty for never", 0, 1e9},
  };
}

void Radio::broadcast(size_t sender, std::vector<team::Packet> packets,
                      std::span<const Vector3> positions, double now) {
  for (size_t i = 0; i + 1 < config_.outage.size(); i += 2) {
    if (now >= config_.outage[i] && now < config_.outage[i + 1]) return;
  }
  for (team::Packet& packet : packets) {
    const auto bytes = std::make_shared<const std::string>(std::move(packet.bytes));
    Random random(seed_, Stream::radio, sent_++);
    for (size_t listener = 0; listener < positions.size(); ++listener) {
      const bool is_in_range = (positions[listener] - positions[sender]).norm() <= config_.range;
      if (random.uniform() >= config_.loss && is_in_range && listener != sender)
        in_flight_.push_back({now + config_.delay, {listener, bytes}});
    }
  }
}

std::vector<Radio::Delivery> Radio::arrivals(double now) {
  std::vector<Delivery> due;
  for (; !in_flight_.empty() && in_flight_.front().first <= now + 1e-9; in_flight_.pop_front())
    due.push_back(std::move(in_flight_.front().second));
  return due;
}

}  // namespace cenote
