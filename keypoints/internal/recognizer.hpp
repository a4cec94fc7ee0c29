#pragma once

#include "cenote/match/internal/map_matcher.hpp"

namespace cenote {

/// What looks for a place when there is no good guess at where it is.
enum class Recognizer { search, keypoints, objects };

/// Empty for the search, which has a window of its own.
Recognition recognition_by(Recognizer recognizer, Motion motion);

}  // namespace cenote
