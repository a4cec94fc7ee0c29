#pragma once

#include <string>

#include "cenote/device/internal/device.hpp"

namespace cenote {

/// Does each kind of job on a seeded scene, on `device` and on the CPU's own path. Returns the name
/// of one on which they disagree, or an empty string. It leaves no device in use.
std::string job_that_differs_on(const std::shared_ptr<const Device>& device, uint64_t seed = 0);

}  // namespace cenote
