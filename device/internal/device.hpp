#pragma once

#include <memory>
#include <variant>

#include "cenote/device/internal/casting_job.hpp"
#include "cenote/device/internal/correlation_job.hpp"
#include "cenote/device/internal/fusion_job.hpp"

namespace cenote {

using DeviceJob = std::variant<CorrelationJob, FusionJob, CastingJob>;

/// Runs a job's threads. Several host threads may use one at once.
class Device {
 public:
  virtual ~Device() = default;

  /// Copies the inputs over and the results back. Throws `std::runtime_error` if it cannot.
  virtual void run(const DeviceJob& job) const = 0;
};

/// The CPU, going through the same copies and launch grid as a GPU.
std::shared_ptr<const Device> emulated_device();
/// Only in a build with CENOTE_HAS_CUDA. Throws `std::runtime_error` if there is no GPU.
std::shared_ptr<const Device> cuda_device();

/// For the whole process. Jobs with at most `least_threads` threads stay on the CPU's own path,
/// and with no device all do.
void use_device(std::shared_ptr<const Device> device, size_t least_threads = 0);
/// Whether a job of this size is worth packing.
bool device_takes(size_t threads);
/// False if the caller must do the work itself. A device that fails gets a warning and no more
/// jobs.
bool run_on_device(const DeviceJob& job);

}  // namespace cenote
