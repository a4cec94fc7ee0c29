#include <cuda_runtime.h>

#include <stdexcept>
#include <vector>

#include "cenote/device/internal/device.hpp"

namespace cenote {
namespace {

void check(cudaError_t status) {
  if (status != cudaSuccess) throw std::runtime_error(cudaGetErrorString(status));
}

template <typename Job>
__global__ void run_grid(const Job job) {
  run_thread(job, blockIdx.x, threadIdx.x);
}

// Frees all that it has handed out.
class GpuMemory {
 public:
  template <typename Item>
  Item* room_for(const Buffer<Item>& buffer) {
    void* memory = nullptr;
    check(cudaMalloc(&memory, buffer.count * sizeof(Item)));
    held_.emplace_back(memory, cudaFree);
    return static_cast<Item*>(memory);
  }

  template <typename Item>
  void operator()(Buffer<const Item>& input) {
    Item* copy = room_for(Buffer<Item>{nullptr, input.count});
    check(cudaMemcpy(copy, input.items, input.count * sizeof(Item), cudaMemcpyHostToDevice));
    input.items = copy;
  }

 private:
  std::vector<std::unique_ptr<void, cudaError_t (*)(void*)>> held_;
};

struct Launch {
  template <typename Job>
  void operator()(Job job) const {
    GpuMemory memory;
    const auto results = job.results;
    job.for_each_input(memory);
    job.results.items = memory.room_for(results);
    run_grid<<<blocks_for(job), kThreadsInABlock>>>(job);
    check(cudaGetLastError());
    check(cudaMemcpy(results.items, job.results.items, results.count * sizeof *results.items,
                     cudaMemcpyDeviceToHost));
  }
};

class CudaDevice : public Device {
 public:
  void run(const DeviceJob& job) const override { std::visit(Launch(), job); }
};

}  // namespace

std::shared_ptr<const Device> cuda_device() {
  int count = 0;
  check(cudaGetDeviceCount(&count));
  if (count == 0) check(cudaErrorNoDevice);
  return std::make_shared<CudaDevice>();
}

}  // namespace cenote
