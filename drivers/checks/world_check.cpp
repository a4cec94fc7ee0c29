#include "cenote/drivers/checks/world_check.hpp"

#include <fmt/core.h>

#include "cenote/drivers/checks/finding.hpp"

namespace cenote {
namespace {

// Furniture and pillars stand on the floor, so it has more corners on it than the ceiling has.
double standing_share(const Points& vertices, const Box& bounds, int axis) {
  const double tolerance = 0.002 * bounds.sizes()[axis];
  double share = 0;
  for (const Point& vertex : vertices) {
    share += vertex[axis] < bounds.min()[axis] + tolerance ? 1 : 0;
    share -= vertex[axis] > bounds.max()[axis] - tolerance ? 1 : 0;
  }
  return share / static_cast<double>(std::max<size_t>(vertices.size(), 1));
}

// Whether y is the vertical axis. `bounds` are in metres.
bool lies_on_its_side(const Box& bounds, const Vector3& standing) {
  constexpr double kTallestStorey = 4.5;  // m
  constexpr double kStands = 0.1;
  const Vector3 size = bounds.sizes();
  if (standing.z() > kStands / 2) return false;
  if (std::abs(standing.y()) > kStands && std::abs(standing.x()) < kStands / 2) return true;
  const auto is_on_zero = [&](double side) { return std::abs(side) < 0.05 * size.y(); };
  const bool stands_on_zero = is_on_zero(bounds.min().z()) && !is_on_zero(bounds.min().y()) &&
                              !is_on_zero(bounds.max().y());
  return !stands_on_zero && size.z() > kTallestStorey &&
         1.5 * size.y() < std::min(size.x(), size.z());
}

// Takes the points as they were read to metres with z up.
Eigen::Affine3d world_from_file(const Box& bounds, const Vector3& standing, bool was_turned,
                                const FilePath& path, const InputConfig& input) {
  const double unit =
      world_unit_for(bounds, input.world_unit, "input.world_unit", path, input.is_checked);
  int turn = 0;
  if (input.world_up) {
    turn = (input.world_up == UpAxis::y ? 1 : 0) - (was_turned ? 1 : 0);
  } else if (input.is_checked &&
             lies_on_its_side({unit * bounds.min(), unit * bounds.max()}, standing)) {
    turn = was_turned ? -1 : 1;
    announce({Finding::Kind::repaired,
              fmt::format("{} would lie on its side, so it is taken to have {} up", path.string(),
                          was_turned ? "z" : "y"),
              was_turned ? "input.world_up=z" : "input.world_up=y"});
  }
  Eigen::Matrix3d rotation = Eigen::Matrix3d::Identity();
  if (turn != 0) rotation << 1, 0, 0, 0, 0, -turn, 0, turn, 0;
  return Eigen::Affine3d(unit * rotation);
}

}  // namespace

// Its least side is its height, whichever way it lies.
double world_unit_for(const Box& bounds, double given, const std::string& key, const FilePath& path,
                      bool is_checked) {
  constexpr double kLowestInMillimetres = 1000;
  constexpr double kLowestInCentimetres = 200;
  if (given != 0 || !is_checked || bounds.isEmpty()) return unit_or_one(given);
  const Vector3 size = bounds.sizes();
  const std::string cause = fmt::format("{} is {:.0f} x {:.0f} x {:.0f} units", path.string(),
                                        size.x(), size.y(), size.z());
  if (size.minCoeff() >= kLowestInMillimetres) {
    announce(
        {Finding::Kind::repaired, cause + ", so it is taken to be in millimetres", key + "=0.001"});
    return 0.001;
  }
  if (size.minCoeff() >= kLowestInCentimetres)
    announce({Finding::Kind::unsettled, cause + ", which are taken for metres",
              fmt::format("If they are centimetres, set {}=0.01, and otherwise 1", key)});
  return 1;
}

Mesh checked_world(Mesh mesh, const FilePath& path, const InputConfig& input) {
  const Box bounds = mesh.bounds();
  Vector3 standing;
  for (int axis = 0; axis < 3; ++axis) standing[axis] = standing_share(mesh.vertices, bounds, axis);
  InputConfig known = input;
  // Programs that write metres often leave FBX's usual centimetres declared.
  if (known.world_unit == 0 && bounds.sizes().minCoeff() * mesh.declared_unit > 1.5 &&
      mesh.declared_unit != 1) {
    known.world_unit = mesh.declared_unit;
    announce({Finding::Kind::convention, path.string() + " declares its unit",
              fmt::format("input.world_unit={:g}", known.world_unit)});
  }
  const Eigen::Affine3f transform =
      world_from_file(bounds, standing, mesh.had_y_up, path, known).cast<float>();
  for (Point& vertex : mesh.vertices) vertex = transform * vertex;
  return mesh;
}

std::vector<Vector3> checked_world(std::vector<Vector3> cloud, const FilePath& path,
                                   const InputConfig& input) {
  Box bounds;
  for (const Vector3& point : cloud) bounds.extend(point);
  const Eigen::Affine3d transform = world_from_file(bounds, Vector3::Zero(), false, path, input);
  for (Vector3& point : cloud) point = transform * point;
  return cloud;
}

}  // namespace cenote
