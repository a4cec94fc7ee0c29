#include "cenote/team/internal/coordination/command_receiver.hpp"

#include <fmt/core.h>

#include "cenote/core/error.hpp"
#include "cenote/planner/internal/mission/command.hpp"
#include "cenote/team/internal/coordination/config.hpp"

namespace cenote::team {

CommandReceiver::CommandReceiver(MemberId id, std::string name, const std::optional<TeamKey>& key)
    : id_(id), status_{.name = std::move(name), .takes_commands = key.has_value()} {
  if (key) verifier_.emplace(id, *key);
}

std::optional<Instruction> CommandReceiver::take(const Signed& message,
                                                 const std::function<void(const Order&)>& obey) {
  Instruction instruction;
  const Order* order = nullptr;
  try {
    instruction = unverified(message);
    order = std::get_if<Order>(&instruction.body);
    if (order != nullptr ? order->robot != status_.name
                         : std::ranges::count(instruction.recipients, id_) == 0)
      return std::nullopt;
    if (!verifier_) throw InputError("this robot was not started with --accept-commands and --key");
    verifier_->verify(message);
  } catch (const InputError& error) {
    note(true, fmt::format("refused {} from the team: {}",
                           order != nullptr ? "a command" : "a formation's lead", error.what()));
    // A refused copy must not overwrite the answer to the order that it copies.
    if (order == nullptr || answers_.contains(instruction.sender)) return std::nullopt;
    status_.commander = instruction.sender;
    status_.command = order->number;
    status_.refusal = error.what();
    return std::nullopt;
  }
  if (order == nullptr) return instruction;

  auto& [number, refusal] = answers_[instruction.sender];
  if (order->number > number) {
    number = order->number;
    refusal.clear();
    try {
      obey(*order);
      note(false, "done: " + text_of(parse_command(order->text)));
    } catch (const InputError& error) {
      note(true, "refused a command from the team: " + (refusal = error.what()));
    }
  }
  status_.commander = instruction.sender;
  status_.command = number;
  status_.refusal = refusal;
  return std::nullopt;
}

// A flood of one refusal is one line.
void CommandReceiver::note(bool is_refusal, std::string text) {
  if (std::exchange(last_refusal_, is_refusal ? text : "") == text) return;
  if (log_.size() < kTeamwork.largest_inbox) log_.push_back({is_refusal, std::move(text)});
}

}  // namespace cenote::team
