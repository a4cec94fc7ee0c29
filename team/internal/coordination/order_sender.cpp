#include "cenote/team/internal/coordination/order_sender.hpp"

#include "cenote/team/internal/coordination/config.hpp"

namespace cenote::team {

uint32_t OrderSender::add(MemberId robot, Order order) {
  order.number = ++orders_;
  queues_[robot].orders.push_back(std::move(order));
  return orders_;
}

std::optional<OrderSender::Answer> OrderSender::hear(MemberId robot, const RobotStatus& status) {
  const auto found = queues_.find(robot);
  if (found == queues_.end() || status.commander != sender_) return std::nullopt;
  Queue& queue = found->second;
  if (queue.orders.empty() || status.command != queue.orders.front().number) return std::nullopt;
  queue.orders.pop_front();
  queue.due = 0;
  return Answer{status.command, status.refusal};
}

std::vector<Signed> OrderSender::due(double now) {
  std::vector<Signed> messages;
  for (auto& [robot, queue] : queues_) {
    if (queue.orders.empty() || now < queue.due) continue;
    queue.due = now + kDispatch.resend_seconds;
    messages.push_back(signer_.signed_for({robot}, queue.orders.front()));
  }
  return messages;
}

}  // namespace cenote::team
