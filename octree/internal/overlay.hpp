#pragma once

#include "cenote/octree/octree.hpp"

namespace cenote {

/// One map laid over another, which shows through wherever the upper one knows nothing. Only what
/// has changed since the last update is worked out again.
class Overlay {
 public:
  explicit Overlay(double resolution) : upper_(resolution), lower_(resolution), both_(resolution) {}

  /// Returns a box (m) around the changes to `lower`.
  Box update(const Octree& upper, const Octree& lower);
  const Octree& map() const { return both_; }

 private:
  Octree upper_;
  Octree lower_;
  Octree both_;
};

}  // namespace cenote
