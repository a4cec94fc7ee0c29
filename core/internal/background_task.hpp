#pragma once

#include <future>
#include <optional>

namespace cenote {

/// A task on another thread, for work that a robot must not wait for. A simulation does it at once
/// instead, to stay repeatable.
template <typename Result>
class BackgroundTask {
 public:
  /// From its start until its result is taken.
  bool is_running() const { return future_.valid(); }
  bool is_working() const {
    return is_running() && future_.wait_for(std::chrono::seconds(0)) == std::future_status::timeout;
  }

  template <typename Work>
  void start(bool in_background, Work work) {
    future_ =
        std::async(in_background ? std::launch::async : std::launch::deferred, std::move(work));
  }

  void start(std::future<Result> future) { future_ = std::move(future); }

  void wait() const {
    if (is_running()) future_.wait();
  }

  /// The result, or nothing until it is done.
  std::optional<Result> result() {
    if (!is_running() || is_working()) return std::nullopt;
    return future_.get();
  }

 private:
  std::future<Result> future_;
};

}  // namespace cenote
