#pragma once

#include "cenote/drivers/results/reporter.hpp"

namespace cenote {

/// Draws pictures with Cairo, and pages with three.js.
const Reporter& web_reporter();

}  // namespace cenote
