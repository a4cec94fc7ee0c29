#pragma once

#include "cenote/drivers/files/log.hpp"

namespace cenote {

/// Gathers frames of one beam each into a scan.
class BeamSweep {
 public:
  /// Whether this beam has come round again, or a second has passed.
  bool ends_before(const Frame& beam) const;
  void add(Frame beam) { beams_.push_back(std::move(beam)); }
  /// At the time of the last beam. All are taken to leave from the body's origin.
  Frame whole() const;

 private:
  std::vector<Frame> beams_;
};

std::unique_ptr<Log> in_sweeps(std::unique_ptr<Log> beams);

}  // namespace cenote
