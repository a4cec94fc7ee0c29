#pragma once

#include <memory>
#include <span>

#include "cenote/core/frame.hpp"
#include "cenote/drivers/files/file_io.hpp"
#include "cenote/drivers/files/input_config.hpp"

namespace cenote {

/// The simulator's truth. Everything outside the bounds is solid.
class World {
 public:
  explicit World(const Box& bounds, bool is_open_above = false)
      : bounds_(bounds), is_open_above_(is_open_above) {}
  virtual ~World() = default;

  const Box& bounds() const { return bounds_; }
  /// Takes the lid off the bounds, so that beams which go up meet only sky.
  void open_above() { is_open_above_ = true; }
  bool is_open_above() const { return is_open_above_; }
  /// The range to the first solid along each unit direction; infinite if beyond `max_range`.
  std::vector<float> cast(const Vector3& origin, std::span<const Point> directions,
                          double max_range) const;
  /// The distance to the nearest solid, or `limit` if that is less.
  double clearance(const Vector3& point, double limit) const;
  /// The same world with no robots in it.
  virtual const World& without_robots() const { return *this; }

 private:
  virtual void cast_at_solids(const Vector3& origin, std::span<const Point> directions,
                              double max_range, std::span<float> ranges) const = 0;
  virtual double distance_to_solids(const Vector3& point, double limit) const = 0;

  Box bounds_;
  bool is_open_above_;
};

/// An OctoMap, in which all that is not known to be free is solid; a mesh; or a point cloud.
std::unique_ptr<World> load_world(const FilePath& path, const InputConfig& input = {});

/// From a point inside the box.
float range_to_sides(const Box& box, const Vector3& origin, const Point& direction);

}  // namespace cenote
