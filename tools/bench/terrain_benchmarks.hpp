#pragma once

#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/settings/request.hpp"

namespace cenote {

/// How often each detector finds the same keypoints in two simulated views, as Boroson measures it.
std::vector<Facts> run_keypoint_benchmark(const Request& request, int seeds);

/// Boroson's simulated rock groups, with ICP beside the clique; then lidar scans on the ground of
/// the boulder field, against a survey of all of it from above.
Facts run_object_benchmark(const Request& request, int seeds);

}  // namespace cenote
