#include "cenote/drivers/sim/mesh_world.hpp"

#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include <cstring>

#include "cenote/core/internal/geometry.hpp"

namespace cenote {
namespace {

double distance_to_triangle(const Vector3& point, const std::array<Vector3, 3>& corners) {
  const Vector3 normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
  bool is_over_face = !normal.isZero(0);
  double to_edges = std::numeric_limits<double>::infinity();
  for (size_t i = 0; i < 3; ++i) {
    const Vector3& a = corners[i];
    const Vector3& b = corners[(i + 1) % 3];
    is_over_face = is_over_face && (b - a).cross(point - a).dot(normal) >= 0;
    to_edges = std::min(to_edges, (a + closest_fraction(a, b, point) * (b - a) - point).norm());
  }
  return is_over_face ? std::abs((point - corners[0]).dot(normal.normalized())) : to_edges;
}

class MeshWorld : public World {
 public:
  explicit MeshWorld(Mesh mesh) : World(mesh.bounds()), mesh_(std::move(mesh)) {
    if (!scene_) throw std::runtime_error("Embree could not start on this processor");
    // Embree works in single precision, so it gets coordinates from the middle of the mesh.
    for (Point& vertex : mesh_.vertices) vertex = local(vertex.cast<double>());
    RTCGeometry geometry = rtcNewGeometry(device_.get(), RTC_GEOMETRY_TYPE_TRIANGLE);
    const auto upload = [&](RTCBufferType type, RTCFormat format, const auto& items) {
      void* buffer =
          rtcSetNewGeometryBuffer(geometry, type, 0, format, sizeof items[0], items.size());
      if (buffer == nullptr) throw std::bad_alloc();
      std::memcpy(buffer, items.data(), items.size() * sizeof items[0]);
    };
    upload(RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT3, mesh_.vertices);
    upload(RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT3, mesh_.triangles);
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(scene_.get(), geometry);
    rtcReleaseGeometry(geometry);
    rtcSetSceneFlags(scene_.get(), RTC_SCENE_FLAG_ROBUST);
    rtcCommitScene(scene_.get());
  }

 private:
  Point local(const Vector3& point) const { return (point - bounds().center()).cast<float>(); }

  void cast_at_solids(const Vector3& origin, std::span<const Point> directions, double max_range,
                      std::span<float> ranges) const override {
    constexpr size_t kPacket = 8;
    const Point from = local(origin);
    for (size_t first = 0; first < directions.size(); first += kPacket) {
      const size_t count = std::min(kPacket, directions.size() - first);
      alignas(32) std::array<int, kPacket> valid{};
      RTCRayHit8 rays{};
      for (size_t i = 0; i < count; ++i) {
        valid[i] = -1;
        rays.ray.org_x[i] = from.x();
        rays.ray.org_y[i] = from.y();
        rays.ray.org_z[i] = from.z();
        rays.ray.dir_x[i] = directions[first + i].x();
        rays.ray.dir_y[i] = directions[first + i].y();
        rays.ray.dir_z[i] = directions[first + i].z();
        rays.ray.tfar[i] = static_cast<float>(max_range);
        rays.ray.mask[i] = ~0U;
        rays.hit.geomID[i] = RTC_INVALID_GEOMETRY_ID;
      }
#if RTC_VERSION_MAJOR >= 4
      rtcIntersect8(valid.data(), scene_.get(), &rays);
#else
      RTCIntersectContext context;
      rtcInitIntersectContext(&context);
      rtcIntersect8(valid.data(), scene_.get(), &context, &rays);
#endif
      for (size_t i = 0; i < count; ++i) {
        if (rays.hit.geomID[i] != RTC_INVALID_GEOMETRY_ID) ranges[first + i] = rays.ray.tfar[i];
      }
    }
  }

  static bool shrink_query(RTCPointQueryFunctionArguments* arguments) {
    const Mesh& mesh = **static_cast<const Mesh**>(arguments->userPtr);
    RTCPointQuery& query = *arguments->query;
    std::array<Vector3, 3> corners;
    for (size_t i = 0; i < 3; ++i) {
      corners[i] = mesh.vertices[mesh.triangles[arguments->primID][i]].cast<double>();
    }
    const double distance = distance_to_triangle({query.x, query.y, query.z}, corners);
    if (distance >= query.radius) return false;
    query.radius = static_cast<float>(distance);
    return true;
  }

  double distance_to_solids(const Vector3& point, double limit) const override {
    const Point at = local(point);
    RTCPointQuery query{at.x(), at.y(), at.z(), 0, static_cast<float>(limit)};
    RTCPointQueryContext context;
    rtcInitPointQueryContext(&context);
    const Mesh* mesh = &mesh_;
    const bool found = rtcPointQuery(scene_.get(), &query, &context, shrink_query, &mesh);
    return found ? std::min<double>(query.radius, limit) : limit;
  }

  Mesh mesh_;
  std::unique_ptr<RTCDeviceTy, decltype(&rtcReleaseDevice)> device_{rtcNewDevice(nullptr),
                                                                    rtcReleaseDevice};
  std::unique_ptr<RTCSceneTy, decltype(&rtcReleaseScene)> scene_{rtcNewScene(device_.get()),
                                                                 rtcReleaseScene};
};

}  // namespace

std::unique_ptr<World> make_mesh_world(Mesh mesh) {
  return std::make_unique<MeshWorld>(std::move(mesh));
}

}  // namespace cenote
