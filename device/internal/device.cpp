#include "cenote/device/internal/device.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <mutex>
#include <vector>

namespace cenote {
namespace {

class EmulatedDevice : public Device {
 public:
  void run(const DeviceJob& job) const override {
    std::visit([](const auto& own) { launch(own); }, job);
  }

 private:
  // Exact copies let the address sanitiser catch a thread that reads out of bounds.
  template <typename Job>
  static void launch(Job job) {
    std::vector<std::shared_ptr<void>> copies;
    const auto copy_over = [&]<typename Item>(Buffer<Item>& buffer) {
      const auto copy = std::make_shared<std::vector<std::remove_const_t<Item>>>(
          buffer.items, buffer.items + buffer.count);
      buffer.items = copy->data();
      copies.push_back(copy);
    };
    const auto results = job.results;
    job.for_each_input(copy_over);
    copy_over(job.results);
    tbb::parallel_for(uint32_t{0}, blocks_for(job), [&](uint32_t block) {
      for (uint32_t thread = 0; thread < kThreadsInABlock; ++thread) run_thread(job, block, thread);
    });
    std::copy_n(job.results.items, results.count, results.items);
  }
};

struct DeviceInUse {
  std::mutex mutex;
  std::shared_ptr<const Device> device;
  size_t least_threads = 0;
};

DeviceInUse& in_use() {
  static DeviceInUse chosen;
  return chosen;
}

}  // namespace

std::shared_ptr<const Device> emulated_device() { return std::make_shared<EmulatedDevice>(); }

void use_device(std::shared_ptr<const Device> device, size_t least_threads) {
  const std::lock_guard lock(in_use().mutex);
  in_use().device = std::move(device);
  in_use().least_threads = least_threads;
}

bool device_takes(size_t threads) {
  const std::lock_guard lock(in_use().mutex);
  return in_use().device && threads > in_use().least_threads;
}

bool run_on_device(const DeviceJob& job) {
  std::unique_lock lock(in_use().mutex);
  const std::shared_ptr<const Device> device = in_use().device;
  lock.unlock();
  if (!device) return false;
  try {
    device->run(job);
    return true;
  } catch (const std::runtime_error& error) {
    fmt::print(stderr, "warning: going on with the CPU, since the GPU failed: {}\n", error.what());
    use_device(nullptr);
    return false;
  }
}

}  // namespace cenote
