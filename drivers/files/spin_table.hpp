#pragma once

#include "cenote/drivers/files/file_io.hpp"
#include "cenote/match/internal/spin_calibration.hpp"

namespace cenote {

/// One beam of a planar laser that rolls about its own x axis.
struct SpinReading {
  double roll;   ///< rad
  double angle;  ///< rad, anticlockwise about the laser's z from its x
  double range;  ///< m
};

/// A table whose header names roll, angle and range.
std::vector<SpinReading> read_spin_table(const FilePath& path);
void write_spin_table(const FilePath& path, std::span<const SpinReading> readings);

/// With `corrects_skew`, beams that share a roll each get the one of their own instant. The mirror
/// is taken to go round once from one such sweep to the next.
std::vector<SpinBeam> beams_of(std::span<const SpinReading> readings, bool corrects_skew = true);

}  // namespace cenote
