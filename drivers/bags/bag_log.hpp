#pragma once

#include "cenote/drivers/bags/bag.hpp"
#include "cenote/drivers/files/log.hpp"

namespace cenote {

/// Every scan of the chosen sensors, in the order of logging, with the odometry at its stamp.
/// Points that have times of their own are moved to where the sensor would have seen them at the
/// stamp.
std::unique_ptr<Log> open_bag_log(Bag bag, const LogOptions& options);

}  // namespace cenote
