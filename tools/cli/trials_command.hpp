#pragma once

#include "cenote/drivers/settings/request.hpp"

namespace cenote {

struct TrialsOptions {
  std::string address;  ///< of a Ray cluster; empty for a local instance
  int jobs = 0;         ///< the most trials at once; 0 for as many as there are cores for
  bool keeps_runs = false;
};

/// Replaces this process with Python, running tools/trials. Throws `InputError` if there is none.
[[noreturn]] void run_trials(const Request& request, const TrialsOptions& options);

}  // namespace cenote
