#pragma once

#include <tbb/global_control.h>

#include "cenote/drivers/settings/settings.hpp"

namespace cenote {

/// Takes a GPU into use if the settings allow and it passes its self-check. The limit on threads
/// holds for as long as the result lives.
tbb::global_control use_processors(const Settings& settings);

}  // namespace cenote
