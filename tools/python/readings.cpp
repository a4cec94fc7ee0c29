// Ranges, sightings, fixes and images.

#include "cenote/core/internal/readings.hpp"

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/georeference.hpp"
#include "cenote/drivers/vision/feature_tracker.hpp"
#include "cenote/tools/python/bindings.hpp"

namespace cenote::python {
namespace {

template <typename Value>
Value valid(Value value) {
  if (const std::string fault = fault_of(value); !fault.empty()) throw InputError(fault);
  return value;
}

std::optional<Vector3> place_from(const std::optional<Array>& array, const char* name) {
  return array ? std::optional(vector_from(*array, name)) : std::nullopt;
}

void bind_measurements(py::module_& module) {
  const auto range = [](const std::string& other, double distance, double sigma,
                        const std::optional<Array>& beacon, const std::optional<Array>& antenna,
                        std::optional<double> time) {
    return valid(RadioRange{other, distance, sigma, place_from(beacon, "beacon"), time,
                            place_from(antenna, "antenna").value_or(Vector3::Zero())});
  };
  py::class_<RadioRange>(module, "Range")
      .def(py::init(range), "other"_a, "distance"_a, py::kw_only(), "sigma"_a = RadioRange().sigma,
           "beacon"_a = py::none(), "antenna"_a = py::none(), "time"_a = py::none());

  const auto sighting = [](const std::string& id, const Array& position, double sigma,
                           const std::optional<Array>& surveyed, std::optional<double> time) {
    return valid(Sighting{id, vector_from(position, "position"), sigma, time,
                          place_from(surveyed, "surveyed")});
  };
  py::class_<Sighting>(module, "Sighting")
      .def(py::init(sighting), "id"_a, "position"_a, py::kw_only(), "sigma"_a = Sighting().sigma,
           "surveyed"_a = py::none(), "time"_a = py::none());

  const auto height = [](double distance, std::optional<double> time) {
    return valid(Height{distance, time});
  };
  py::class_<Height>(module, "Height")
      .def(py::init(height), "distance"_a, py::kw_only(), "time"_a = py::none());

  const auto fix = [](double x, double y, std::optional<double> z, double sigma,
                      const std::optional<Array>& antenna, std::optional<double> time) {
    return valid(PositionFix{{x, y},
                             sigma,
                             z,
                             2 * sigma,
                             place_from(antenna, "antenna").value_or(Vector3::Zero()),
                             time});
  };
  py::class_<PositionFix>(module, "Fix")
      .def(py::init(fix), "x"_a, "y"_a, "z"_a = py::none(), py::kw_only(),
           "sigma"_a = PositionFix().sigma, "antenna"_a = py::none(), "time"_a = py::none());
}

void bind_georeference(py::module_& module) {
  const auto make = [](double latitude, double longitude, double altitude) {
    return Georeference(valid(Geodetic{latitude, longitude, altitude}));
  };
  const auto to_local = [](const Georeference& self, double latitude, double longitude,
                           double altitude) {
    return array_of(self.local_from(valid(Geodetic{latitude, longitude, altitude})));
  };
  const auto to_geodetic = [](const Georeference& self, const Array& position) {
    const auto [latitude, longitude, altitude] =
        self.geodetic_from(vector_from(position, "position"));
    return py::make_tuple(latitude, longitude, altitude);
  };
  py::class_<Georeference>(module, "Georeference")
      .def(py::init(make), "latitude"_a, "longitude"_a, "altitude"_a)
      .def("to_local", to_local, "latitude"_a, "longitude"_a, "altitude"_a)
      .def("to_geodetic", to_geodetic, "position"_a);
}

struct BoundTracker {
  Camera camera;
  Pose body_from_camera;
  FeatureTracker tracker = {};
};

void bind_features(py::module_& module) {
  const auto features = [](double time, const std::vector<uint64_t>& ids, const Array& directions,
                           const Array& body_from_camera, double focal_length) {
    if (directions.size() != 2 * std::ssize(ids) ||
        (!ids.empty() && directions.shape(0) != std::ssize(ids)))
      throw py::value_error("directions must have the shape (N, 2), for N ids");
    FeatureImage image{time, pose_from(body_from_camera, "body_from_camera"), 1 / focal_length};
    for (size_t i = 0; i < ids.size(); ++i)
      image.features.push_back({ids[i], Eigen::Vector2d(directions.data() + 2 * i)});
    return valid(image);
  };
  py::class_<FeatureImage>(module, "Features")
      .def(py::init(features), "time"_a, "ids"_a, "directions"_a, py::kw_only(),
           "body_from_camera"_a, "focal_length"_a)
      .def("__len__", [](const FeatureImage& self) { return self.features.size(); });

  const auto make = [](double fx, double fy, double cx, double cy, const Array& body_from_camera,
                       const std::vector<double>& distortion) {
    if (!(fx >= 1 && fy >= 1)) throw py::value_error("fx and fy must be in pixels");
    return BoundTracker{{fx, fy, cx, cy, distortion},
                        pose_from(body_from_camera, "body_from_camera")};
  };
  const auto track = [](BoundTracker& self, double time,
                        const py::array_t<uint8_t, py::array::c_style>& image) {
    if (image.ndim() != 2) throw py::value_error("image must have the shape (rows, columns)");
    return valid(self.tracker.track(
        {static_cast<int>(image.shape(1)), {image.data(), image.data() + image.size()}}, time,
        self.camera, self.body_from_camera));
  };
  py::class_<BoundTracker>(module, "FeatureTracker")
      .def(py::init(make), "fx"_a, "fy"_a, "cx"_a, "cy"_a, py::kw_only(), "body_from_camera"_a,
           "distortion"_a = std::vector<double>())
      .def("track", track, "time"_a, "image"_a);
}

}  // namespace

void add_readings(const py::iterable& readings, Frame& frame) {
  for (const py::handle each : readings) {
    if (py::isinstance<RadioRange>(each)) {
      frame.readings.ranges.push_back(each.cast<RadioRange>());
    } else if (py::isinstance<Sighting>(each)) {
      frame.readings.sightings.push_back(each.cast<Sighting>());
    } else if (py::isinstance<Height>(each)) {
      frame.readings.heights.push_back(each.cast<Height>());
    } else if (py::isinstance<FeatureImage>(each)) {
      frame.readings.images.push_back(each.cast<FeatureImage>());
    } else if (py::isinstance<PositionFix>(each)) {
      frame.fix = each.cast<PositionFix>();
    } else {
      throw py::type_error("each reading must be a Range, Sighting, Height, Fix or Features");
    }
  }
}

void bind_readings(py::module_& module) {
  bind_measurements(module);
  bind_georeference(module);
  bind_features(module);
}

}  // namespace cenote::python
