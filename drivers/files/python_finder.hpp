#pragma once

#include <string>

namespace cenote {

/// The Python that CENOTE_PYTHON names, or else the environment of this name that `./run` sets up,
/// or else the system's.
std::string python_for(const std::string& environment);

}  // namespace cenote
