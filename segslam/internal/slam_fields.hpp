#pragma once

#include "cenote/core/internal/fields.hpp"
#include "cenote/segslam/slam_config.hpp"

namespace cenote {

Fields fields_of(SlamConfig& config);

}  // namespace cenote
