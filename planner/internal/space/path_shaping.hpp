#pragma once

#include "cenote/planner/internal/space/free_space.hpp"

namespace cenote {

double length_of(const Path& path);

/// The first `length` metres of a path, and the rest. They share the point between them.
Path head_of(const Path& path, double length);
Path tail_of(const Path& path, double length);

/// The same line with no leg longer than `spacing`.
Path subdivided(const Path& path, double spacing);

/// Cuts detours out of a safe path, keeping well clear of obstacles where there is room.
Path shortened(const Path& path, const FreeSpace& space);

/// Moves the points between the ends away from obstacles, as far as is ample and safe.
Path eased(Path path, const FreeSpace& space);

/// Replaces corners by short chords where that is safe, so that they can be flown faster.
Path rounded(const Path& path, const FreeSpace& space);

}  // namespace cenote
