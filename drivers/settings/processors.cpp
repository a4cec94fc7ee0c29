#include "cenote/drivers/settings/processors.hpp"

#include <fmt/core.h>
#include <tbb/info.h>

#include "cenote/core/internal/paging.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/filter/internal/sensors/device_check.hpp"

namespace cenote {
namespace {

std::shared_ptr<const Device> any_gpu() {
#ifdef CENOTE_HAS_CUDA
  return cuda_device();
#else
  throw std::runtime_error("this build has no CUDA");
#endif
}

void choose_device(DeviceChoice choice) {
  constexpr size_t kThreadsWorthALaunch = 10'000;
  use_device(nullptr);
  if (choice == DeviceChoice::cpu) return;
  std::shared_ptr<const Device> gpu;
  try {
    gpu = any_gpu();
  } catch (const std::runtime_error& error) {
    if (choice == DeviceChoice::cuda)
      warn(fmt::format("using the CPU, since there is no GPU: {}", error.what()));
    return;
  }
  if (const std::string job = job_that_differs_on(gpu); !job.empty())
    return warn(fmt::format("using the CPU, since the GPU disagrees with it on {}", job));
  fmt::print(stderr, "using the GPU, which agrees with the CPU\n");
  use_device(gpu, choice == DeviceChoice::cuda ? 0 : kThreadsWorthALaunch);
}

}  // namespace

tbb::global_control use_processors(const Settings& settings) {
  limit_memory(static_cast<size_t>(settings.memory_limit_mb) * 1'000'000);
  choose_device(settings.device);
  const int threads = settings.threads > 0 ? settings.threads : tbb::info::default_concurrency();
  return {tbb::global_control::max_allowed_parallelism, static_cast<size_t>(threads)};
}

}  // namespace cenote
