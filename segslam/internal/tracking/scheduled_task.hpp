#pragma once

#include <tbb/task_group.h>

#include <future>
#include <memory>

#include "cenote/segslam/internal/submaps/schedule.hpp"

namespace cenote {

/// If no other thread of the pool has begun the work, whoever waits for the result does it.
template <typename Result>
class PooledTask {
 public:
  template <typename Work>
  explicit PooledTask(Work work) : task_(std::move(work)) {
    group_.run([this] { task_(); });
  }
  ~PooledTask() { group_.wait(); }

  Result result() {
    group_.wait();
    return result_.get();
  }

 private:
  std::packaged_task<Result()> task_;
  std::future<Result> result_ = task_.get_future();
  // The task outlives any parallel algorithm from within which it is started.
  tbb::task_group_context context_{tbb::task_group_context::isolated};
  tbb::task_group group_{context_};
};

template <typename Work, typename Result = std::invoke_result_t<Work>>
std::future<Result> scheduled(Schedule schedule, Work work) {
  if (schedule == Schedule::at_once) return std::async(std::launch::deferred, std::move(work));
  if (schedule == Schedule::when_done) return std::async(std::launch::async, std::move(work));
  return std::async(
      std::launch::deferred,
      [task = std::make_shared<PooledTask<Result>>(std::move(work))] { return task->result(); });
}

}  // namespace cenote
