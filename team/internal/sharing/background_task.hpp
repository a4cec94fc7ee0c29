#pragma once

#include <future>
#include <optional>

namespace cenote::team {

/// A task on another thread, for work that a robot must not wait for. A simulation does it at once
/// instead, to stay repeatable.
template <typename Result>
class BackgroundTask {
 public:
  bool is_running() const { return future_.valid(); }

  template <typename Work>
  void start(bool in_background, Work work) {
    future_ =
        std::async(in_background ? std::launch::async : std::launch::deferred, std::move(work));
  }

  /// The result, or nothing until it is done.
  std::optional<Result> result() {
    if (!is_running() || future_.wait_for(std::chrono::seconds(0)) == std::future_status::timeout)
      return std::nullopt;
    return future_.get();
  }

 private:
  std::future<Result> future_;
};

}  // namespace cenote::team
