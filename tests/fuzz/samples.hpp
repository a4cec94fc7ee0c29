#pragma once

#include "cenote/segslam/slam_config.hpp"
#include "cenote/tests/support/bags.hpp"

namespace cenote {

// Small valid inputs for the fuzzer to start from.
std::vector<std::string> ros1_samples();
std::vector<std::string> mcap_samples();
std::vector<std::string> carmen_samples();
std::vector<std::string> message_samples();
std::vector<std::string> table_samples();
std::vector<std::string> scan_samples();
std::vector<std::string> state_samples();
std::vector<std::string> octomap_samples();
std::vector<std::string> g2o_samples();
/// Each begins with a letter: e for an envelope, r for a record, and c for cells.
std::vector<std::string> team_samples();

SlamConfig sample_slam_config();

}  // namespace cenote
