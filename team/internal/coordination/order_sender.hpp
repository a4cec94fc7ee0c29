#pragma once

#include <deque>

#include "cenote/team/internal/coordination/instructions.hpp"

namespace cenote::team {

/// Sends orders, and sends them again until they are answered. Each robot gets its own in turn.
class OrderSender {
 public:
  struct Answer {
    uint32_t number;
    std::string refusal;  ///< empty if the robot has obeyed
  };

  OrderSender(MemberId sender, const TeamKey& key) : sender_(sender), signer_(sender, key) {}

  /// Returns the order's number. `robot` is the id that goes with the name in `order`.
  uint32_t add(MemberId robot, Order order);
  void forget(MemberId robot) { queues_.erase(robot); }
  /// Takes a robot's status, and returns its answer if that is news.
  std::optional<Answer> hear(MemberId robot, const RobotStatus& status);
  /// What to send now (s).
  std::vector<Signed> due(double now);

 private:
  struct Queue {
    std::deque<Order> orders;
    double due = 0;  // s
  };

  MemberId sender_;
  Signer signer_;
  std::map<MemberId, Queue> queues_;
  uint32_t orders_ = 0;
};

}  // namespace cenote::team
