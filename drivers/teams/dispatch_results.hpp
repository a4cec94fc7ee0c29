#pragma once

#include "cenote/drivers/files/facts.hpp"
#include "cenote/team/internal/coordination/dispatcher.hpp"

namespace cenote {

/// The text of a station's goals.csv.
std::string assignment_table(const team::Dispatcher& dispatcher);
Facts assignment_facts(const team::Dispatcher& dispatcher);

}  // namespace cenote
