#pragma once

#include "cenote/octree/internal/tree.hpp"
#include "cenote/planner/internal/space/sensing.hpp"
#include "cenote/segslam/internal/submaps/placements.hpp"

namespace cenote {

struct View {
  Vector3 position = Vector3::Zero();
  double yaw = 0;     ///< for an all-round sensor, where the most is unseen
  double share = 0;   ///< of the sensor's beams, those that reach unseen space
  double volume = 0;  ///< m³ of unseen space that they would cross if it were all free
  Vector3 focus = Vector3::Zero();  ///< about where they enter it

  /// Whether the place itself is what must be seen from near.
  bool is_close_look() const { return focus == position; }
};

/// The unseen volume that shows from one point, for each heading.
class GainByHeading {
 public:
  static constexpr int kHeadings = 48;
  static constexpr int kElevations = 8;

  struct Sector {
    int beams = 0;
    double volume = 0;
    Vector3 weighted_entry = Vector3::Zero();  ///< from the point, times the volume
  };

  /// `width` (rad) is that of the view.
  GainByHeading(const Vector3& position, double width) : position_(position), width_(width) {}

  static double yaw_of_heading(int heading);
  Sector& sector(int heading) { return sectors_[heading]; }
  bool takes_in(double yaw, int heading) const;

  /// Whether any beam reaches unseen space, even one that has been tried from here.
  bool meets_unseen = false;

  View facing(double yaw) const;
  /// The view with the most gain. With `towards`, the best of the views that have that point in
  /// them.
  View best(const std::optional<Vector3>& towards = std::nullopt) const;

 private:
  Sector sum_within(double yaw, double half_width) const;
  double half_focus() const;

  Vector3 position_;
  double width_;
  std::array<Sector, kHeadings> sectors_;
};

/// Scores a place by the beams that leave known space without hitting anything.
class ViewGain {
 public:
  ViewGain(const ExplorerConfig& config, double resolution);

  double range() const { return range_; }
  /// Replaces the stated view. The sensor is `height` (m) above the positions that are asked about.
  void set_view(const SensorView& view, double height);
  GainByHeading gain_around(const Octree& map, const Vector3& vehicle) const;
  /// For each heading, the blocks of the map in which its beams would first meet unseen space.
  std::vector<std::vector<Block>> unseen_blocks_around(const Octree& map,
                                                       const Vector3& vehicle) const;
  /// `leniency` scales the least gain that justifies a trip.
  bool is_worth_a_trip(const View& view, double leniency = 1) const;

  /// Notes that the robot has looked from here, or without a `yaw` all round. What stayed unseen
  /// cannot be seen from here.
  void mark_taken(const AnchoredPoint& place, std::optional<double> yaw) {
    taken_.push_back({place, yaw});
  }
  void carry(const Placements& placements);

  void archive(Archive& archive);

 private:
  struct Taken {
    AnchoredPoint place;
    std::optional<double> yaw;
  };

  // The stretch of a beam from where it leaves known space to the first known obstacle.
  struct UnseenBeam {
    int heading;
    Vector3 origin;
    Vector3 direction;
    double from;  // m
    double to;
  };

  std::vector<UnseenBeam> unseen_beams_from(const Octree& map, const Vector3& vehicle) const;
  // Calls `visit` with the range and the voxel of each unseen point, one stride apart.
  template <typename Visit>
  void sample(const UnseenBeam& beam, const Octree& map, Visit&& visit) const;

  SensorView view_;
  double sensor_height_ = 0;
  std::optional<Box> bounds_;
  double range_;
  double least_share_;
  double least_volume_;
  double beam_solid_angle_ = 0;
  Points directions_;
  std::vector<Taken> taken_;
};

}  // namespace cenote
