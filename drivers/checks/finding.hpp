#pragma once

#include <string>
#include <vector>

namespace cenote {

/// Something that a check has found out about an input.
struct Finding {
  enum class Kind {
    convention,  ///< the input is sound, and has been read in one of several usual ways
    repaired,    ///< it is faulty, and `setting` puts it right
    unsettled,   ///< it is faulty or ambiguous, and `setting` is advice
  };

  Kind kind;
  std::string cause;
  std::string setting;
};

/// As a note or a warning.
void announce(const Finding& finding);

}  // namespace cenote
