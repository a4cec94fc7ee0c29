#pragma once

#include <utility>

#include "cenote/team/internal/coordination/instructions.hpp"

namespace cenote::team {

/// Lets through the instructions that a robot may obey, and logs why it refuses the others.
class CommandReceiver {
 public:
  /// Without a key it refuses all.
  CommandReceiver(MemberId id, std::string name, const std::optional<TeamKey>& key);

  /// Calls `obey` with an order for this robot, the first time that it comes. That may refuse it by
  /// throwing `InputError`. Returns a formation's lead that names this robot.
  std::optional<Instruction> take(const Signed& message,
                                  const std::function<void(const Order&)>& obey);

  /// With its name and its answer to the last order filled in.
  const RobotStatus& status() const { return status_; }
  /// A sentence for each order since the last call, and for each refusal.
  struct LogEntry {
    bool is_refusal;
    std::string text;
  };
  std::vector<LogEntry> take_log() { return std::exchange(log_, {}); }

 private:
  void note(bool is_refusal, std::string text);

  MemberId id_;
  std::optional<Verifier> verifier_;
  RobotStatus status_;
  std::map<MemberId, std::pair<uint32_t, std::string>> answers_;  // to each sender's last order
  std::vector<LogEntry> log_;
  std::string last_refusal_;
};

}  // namespace cenote::team
