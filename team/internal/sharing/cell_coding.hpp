#pragma once

#include "cenote/team/internal/sharing/cells.hpp"

namespace cenote::team {

/// Each cell is coded by the odds that its neighbours give it.
std::string packed(Cells cells);

/// Throws `InputError` for bytes that are cut short or describe too large a map.
Cells unpacked(std::string_view bytes);

}  // namespace cenote::team
