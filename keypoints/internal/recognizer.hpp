#pragma once

#include "cenote/match/internal/map_matcher.hpp"

namespace cenote {

/// What looks for a place when there is no good guess at where it is.
enum class Recognizer { search, keypoints, objects };

/// Returns an empty function for the search, which needs a window.
Recognition recognition_by(Recognizer recognizer, Motion motion);

}  // namespace cenote
