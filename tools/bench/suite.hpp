#pragma once

#include "cenote/drivers/files/facts.hpp"
#include "cenote/drivers/settings/request.hpp"

namespace cenote {

/// Times every hot path on the first scans of the request's log. Each case starts from 0.1 m
/// voxels, one thread, the best vector target and ten scans, and changes one of those. Returns a
/// row for each case whose name matches `filter`, with OctoMap's time where it has the operation.
std::vector<Facts> run_suite(const Request& request, const std::string& filter);

}  // namespace cenote
