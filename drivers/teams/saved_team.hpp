#pragma once

#include <functional>

#include "cenote/drivers/results/scene.hpp"
#include "cenote/drivers/runs/saved_run.hpp"

namespace cenote {

/// Applies an operator's correction to a saved team, matches and solves again, and rewrites the
/// folder. Throws `InputError`, and changes nothing, if the correction makes no sense.
using TeamCorrector = std::function<Scene(const std::string& text)>;

/// The run is loaded at the first correction.
TeamCorrector corrector_of(const FilePath& run, const Reporter* reporter);

/// Reads on from the record.
Octree joint_map_of(SavedRun& team);

}  // namespace cenote
