#pragma once

#include <memory>

#include "cenote/filter/internal/sensors/stored_scan.hpp"
#include "cenote/match/internal/scan_matcher.hpp"
#include "cenote/octree/internal/archiving.hpp"

namespace cenote {

class SurfaceStamp;

/// A condensed scan, with what is needed to place it.
struct Observation {
  size_t index = 0;  ///< among all scans of the run
  Pose body_from_sensor = Pose::Identity();
  StoredScan scan;
  /// Below one for a scan with too few hits to be matched alone; so many of those make one view.
  double share_of_view = 1;

  bool is_sparse() const { return share_of_view < 1; }
  /// At most `count` of the hits, in the body's frame.
  MatchPoints for_matching(size_t count) const;
};

/// An observation that entered the maps. Every particle shares the scan and has its own pose.
struct Keyframe {
  std::shared_ptr<const Observation> observation;
  Pose map_from_body = Pose::Identity();

  Pose map_from_sensor() const { return map_from_body * observation->body_from_sensor; }
};

/// `Observation::share_of_view` for a scan as the sensor gave it.
double share_of_view_of(const Scan& scan);
/// How many views the keyframes add up to.
double views_in(std::span<const Keyframe> keyframes);
/// As few of the first or last keyframes as make up that many views, or all of them.
std::span<const Keyframe> first_views(std::span<const Keyframe> keyframes, double views);
std::span<const Keyframe> last_views(std::span<const Keyframe> keyframes, double views);
/// A map with their surface data alone.
Octree surfaces_of(std::span<const Keyframe> keyframes, double resolution);

void transfer(Archive& archive, std::shared_ptr<const Observation>& observation);
void transfer(Archive& archive, Keyframe& keyframe);

/// One hypothesis of the map. Matching needs only surfaces, so the far slower tracing of free space
/// waits until someone asks for this hypothesis's evidence.
class Submap {
 public:
  Submap() = default;
  /// `seed` gives the resolution, and surfaces to match against before any keyframe is added.
  explicit Submap(Octree seed) : map_(std::move(seed)) {}

  void add(Keyframe keyframe);
  /// Only `hits` enter the surfaces.
  void add(Keyframe keyframe, std::span<const Point> hits);
  /// `stamp` is of the keyframe's hits.
  void add(Keyframe keyframe, const SurfaceStamp& stamp);
  /// Keeps the surfaces as they are.
  void forget_keyframes();
  const std::vector<Keyframe>& keyframes() const { return keyframes_; }
  const Octree& surfaces() const { return map_; }
  /// The map with all keyframes traced, up to `range` (m), which must not vary between calls.
  const Octree& evidence(double range);

  void forget_surfaces();
  /// Frees the memory; `evidence` will trace the keyframes again.
  void forget_evidence();

  void archive(Archive& archive);

 private:
  Octree map_ = blank_map();
  std::vector<Keyframe> keyframes_;
  size_t traced_ = 0;
};

}  // namespace cenote
