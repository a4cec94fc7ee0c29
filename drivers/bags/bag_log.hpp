#pragma once

#include "cenote/drivers/bags/bag.hpp"
#include "cenote/drivers/files/log.hpp"

namespace cenote {

/// Every scan of the chosen sensors, in the order of logging.
std::unique_ptr<Log> open_bag_log(Bag bag, const LogOptions& options);

}  // namespace cenote
