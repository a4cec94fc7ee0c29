#include "cenote/core/error.hpp"
#include "cenote/drivers/commands/map_input.hpp"
#include "cenote/drivers/files/geometry_writer.hpp"
#include "cenote/drivers/files/octomap_file.hpp"
#include "cenote/drivers/runs/saved_run.hpp"
#include "cenote/octree/internal/plane_fit.hpp"
#include "cenote/tools/python/bindings.hpp"

namespace cenote::python {
namespace {

constexpr double kNoLimit = std::numeric_limits<double>::infinity();

void insert(Map& self, const Array& points, const std::optional<Array>& pose, double max_range,
            const std::optional<Array>& no_returns, double beam_width) {
  Scan scan = scan_from(points, no_returns, beam_width);
  const Pose map_from_sensor = pose_from(pose, "pose");
  if (!(max_range > 0)) throw py::value_error("max_range must be above zero");
  self.with([&](Octree& map) {
    map.insert(scan, map_from_sensor, max_range);
    std::erase_if(scan.hits, [&](const Point& hit) { return hit.norm() > max_range; });
    map.insert_surface(scan.hits, map_from_sensor);
  });
}

Array cast(Map& self, const Array& origin, const Array& directions, double max_range,
           bool unknown_blocks) {
  const Vector3 from = vector_from(origin, "origin");
  Points rays = points_from(directions, "directions");
  if (!(max_range > 0)) throw py::value_error("max_range must be above zero");
  for (Point& ray : rays) {
    if (!ray.allFinite() || ray.isZero(0))
      throw py::value_error("directions must be finite, and not zero");
    ray.stableNormalize();
  }
  const std::vector<RayEnd> ends = self.with([&](const Octree& map) {
    return map.cast(from, rays, std::min(max_range, 1e8),
                    unknown_blocks ? Unknown::blocks : Unknown::passes);
  });
  Array ranges(static_cast<py::ssize_t>(ends.size()));
  std::ranges::transform(ends, ranges.mutable_data(), [](const RayEnd& end) {
    return end.cause == RayEnd::Cause::out_of_range ? kNoLimit : end.range;
  });
  return ranges;
}

Array probability(Map& self, const Array& points) {
  const std::vector<Vector3> places = rows_from(points, "points");
  Array result(static_cast<py::ssize_t>(places.size()));
  double* out = result.mutable_data();
  self.with([&](const Octree& map) {
    for (const Vector3& place : places) *out++ = probability_of(map.evidence(map.voxel_at(place)));
  });
  return result;
}

void save(Map& self, const FilePath& path) {
  const bool is_cloud =
      std::ranges::count(std::array{".ply", ".pcd", ".xyz"}, extension_of(path)) > 0;
  if (!is_cloud && !is_octomap_file(path))
    throw InputError(path, "expected .bt, .ot, .ply, .pcd or .xyz");
  const Vector3 origin = self.with([&](const Octree& map) -> Vector3 {
    if (!is_cloud) return write_octomap(path, map);
    write_points(path, surface_points(map));
    return Vector3::Zero();
  });
  if (!origin.isZero())
    py::module_::import("warnings")
        .attr("warn")(py::str("OctoMap cannot reach this far out, so the file's origin is at {}")
                          .format(array_of(origin)));
}

Map load(const FilePath& path) {
  const py::gil_scoped_release released;
  return Map(read_map(path));
}

Map copy_of(Map& self) {
  return self.with([](const Octree& map) { return Map(map); });
}

}  // namespace

void bind_maps(py::module_& module) {
  const auto statistics = [](Map& self) { return self.with(&Octree::statistics); };
  py::class_<Map>(module, "Map")
      .def(py::init([](double resolution) { return Map(Octree(resolution)); }), "resolution"_a)
      .def_static("load", load, "path"_a)
      .def("save", save, "path"_a)
      .def("copy", copy_of)
      .def("__copy__", copy_of)
      .def("__deepcopy__", [](Map& self, const py::object&) { return copy_of(self); })
      .def("insert", insert, "points"_a, "pose"_a = py::none(), py::kw_only(),
           "max_range"_a = kNoLimit, "no_returns"_a = py::none(), "beam_width"_a = 0.0)
      .def("cast", cast, "origin"_a, "directions"_a, "max_range"_a = kNoLimit, py::kw_only(),
           "unknown_blocks"_a = false)
      .def("probability", probability, "points"_a)
      .def("points", [](Map& self) { return array_of(self.with(surface_points)); })
      .def("entropy", [=](Map& self) { return statistics(self).entropy_bits; })
      .def("mean_information", [=](Map& self) { return statistics(self).mean_information(); })
      .def_property_readonly("resolution", [](Map& self) { return self.with(&Octree::resolution); })
      .def_property_readonly("occupied_voxels",
                             [=](Map& self) { return statistics(self).occupied_voxels; })
      .def_property_readonly("free_voxels",
                             [=](Map& self) { return statistics(self).free_voxels; });
}

}  // namespace cenote::python
