#pragma once

#include "cenote/drivers/files/facts.hpp"

namespace cenote {

// What a command tells its user along the way. Each sentence goes to standard error at once, and is
// kept for the summary. These may be called from any thread.

/// For something that is wrong, whether or not it could be put right.
void warn(const std::string& sentence);
/// As `warn`, unless that very sentence has been said.
void warn_once(const std::string& sentence);
/// For a choice that was made about sound input. It is said once.
void note(const std::string& sentence);

/// `warnings` and `notes`: the first hundred different sentences of each kind.
Facts diagnostics();
void forget_diagnostics();

}  // namespace cenote
