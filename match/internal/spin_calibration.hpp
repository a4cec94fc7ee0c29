#pragma once

#include "cenote/core/frame.hpp"

namespace cenote {

/// One return of a planar laser that is turned about an axis in its own plane.
struct SpinBeam {
  Pose hub_from_mount;  ///< where the laser is meant to be at that instant
  Vector3 point;        ///< in the laser's frame
};

struct SpinCalibration {
  /// It has no shift along the axis and no turn about it, since those move all points alike.
  Pose mount_from_laser = Pose::Identity();
  Vector3 axis = Vector3::UnitX();  ///< of the spin, in the mount's frame
  double gap_before = 0;            ///< m; the median between the surfaces of the two half-turns
  double gap_after = 0;
  double shift_sigma = 0;  ///< m, in the least certain direction
  double turn_sigma = 0;   ///< rad, likewise
  std::string refusal;     ///< why it must not be used; empty if it is accepted
};

/// A full turn sees every surface twice, once with each side of the laser's plane. Finds the
/// offsets that make the two agree. Throws `InputError`, with no place, if the laser does not turn
/// so.
SpinCalibration calibrate_spin(std::span<const SpinBeam> beams);

}  // namespace cenote
