#include "cenote/keypoints/internal/detectors.hpp"

#include <pcl/features/range_image_border_extractor.h>
#include <pcl/keypoints/harris_3d.h>
#include <pcl/keypoints/iss_3d.h>
#include <pcl/keypoints/narf_keypoint.h>
#include <pcl/range_image/range_image.h>
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/thinning.hpp"
#include "cenote/keypoints/internal/kpq.hpp"
#include "cenote/keypoints/internal/pcl_clouds.hpp"
#include "cenote/match/internal/overlap.hpp"

namespace cenote {
namespace {

constexpr double kSupportVoxels = 6;
constexpr double kApartVoxels = 3.5;

template <typename Cloud>
std::vector<Vector3> positions_in(const Cloud& cloud) {
  std::vector<Vector3> positions;
  for (const auto& each : cloud) positions.emplace_back(each.x, each.y, each.z);
  return positions;
}

std::vector<Vector3> narf_keypoints(const Points& points, double voxel) {
  constexpr auto kPixel = static_cast<float>(radians(1));
  pcl::RangeImage image;
  image.createFromPointCloud(*pcl_cloud_of(points), kPixel, 2 * kPi, kPi,
                             Eigen::Affine3f::Identity(), pcl::RangeImage::LASER_FRAME,
                             static_cast<float>(voxel / 2), 0, 1);
  pcl::RangeImageBorderExtractor borders;
  pcl::NarfKeypoint narf(&borders, static_cast<float>(2 * kSupportVoxels * voxel));
  narf.getParameters().min_interest_value = 0.2F;
  narf.setRangeImage(&image);
  pcl::PointCloud<int> pixels;
  narf.compute(pixels);
  std::vector<Vector3> keypoints;
  for (const int pixel : pixels)
    keypoints.emplace_back(image[pixel].getVector3fMap().cast<double>());
  return keypoints;
}

std::vector<Vector3> iss_keypoints(const std::vector<Vector3>& cells, double voxel) {
  pcl::ISSKeypoint3D<pcl::PointXYZ, pcl::PointXYZ> iss(kSupportVoxels * voxel);
  iss.setNonMaxRadius(kApartVoxels * voxel);
  iss.setNumberOfThreads(1);
  iss.setInputCloud(pcl_cloud_of(cells));
  PclCloud found;
  iss.compute(found);
  return positions_in(found);
}

std::vector<Vector3> harris_keypoints(const std::vector<Vector3>& cells, double voxel) {
  const PclSurface surface(cells, kSupportVoxels * voxel);
  if (surface.points->empty()) return {};
  pcl::HarrisKeypoint3D<pcl::PointXYZ, pcl::PointXYZI> harris;
  harris.setRadius(static_cast<float>(kApartVoxels * voxel));
  harris.setThreshold(1e-6F);
  harris.setRefine(false);
  harris.setNumberOfThreads(1);
  harris.setInputCloud(surface.points);
  harris.setNormals(surface.normals);
  pcl::PointCloud<pcl::PointXYZI> found;
  harris.compute(found);
  std::ranges::stable_sort(found.points, std::greater(),
                           [](const pcl::PointXYZI& each) { return each.intensity; });
  return positions_in(found);
}

}  // namespace

void require_pcl() {}

std::vector<Vector3> keypoints_of(const MatchInput& input, Detector detector) {
  constexpr size_t kMostKeypoints = 600;
  constexpr size_t kFewestCells = 20;
  const double voxel = input.map.resolution();
  const std::vector<Vector3> cells = cell_points(input.map);
  if (cells.size() < kFewestCells) return {};
  if (detector == Detector::narf)
    return strided(narf_keypoints(input.points, voxel), kMostKeypoints);
  if (detector == Detector::iss) return strided(iss_keypoints(cells, voxel), kMostKeypoints);
  const double radius = kSupportVoxels * voxel;
  const std::array radii{radius, 1.4 * radius, 2 * radius};
  std::vector<Vector3> ranked =
      detector == Detector::harris
          ? harris_keypoints(cells, voxel)
          : kpq_keypoints(cells, std::span(radii).first(detector == Detector::kpq ? 1 : 3));
  ranked.resize(std::min(ranked.size(), kMostKeypoints));
  return ranked;
}

}  // namespace cenote
