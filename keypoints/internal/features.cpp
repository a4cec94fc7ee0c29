#include "cenote/keypoints/internal/features.hpp"

#include <pcl/features/fpfh.h>
#include "cenote/keypoints/internal/pcl_clouds.hpp"
#include "cenote/match/internal/overlap.hpp"

namespace cenote {

std::vector<Feature> features_of(const MatchInput& input, Detector detector) {
  constexpr double kNormalVoxels = 5;
  constexpr double kDescribedVoxels = 12;
  const double voxel = input.map.resolution();
  const std::vector<Vector3> keypoints = keypoints_of(input, detector);
  const PclSurface surface(cell_points(input.map), kNormalVoxels * voxel);
  if (keypoints.empty() || surface.points->empty()) return {};
  pcl::FPFHEstimation<pcl::PointXYZ, pcl::Normal, pcl::FPFHSignature33> estimation;
  estimation.setInputCloud(pcl_cloud_of(keypoints));
  estimation.setSearchSurface(surface.points);
  estimation.setInputNormals(surface.normals);
  estimation.setRadiusSearch(kDescribedVoxels * voxel);
  pcl::PointCloud<pcl::FPFHSignature33> histograms;
  estimation.compute(histograms);
  std::vector<Feature> features;
  for (size_t i = 0; i < histograms.size(); ++i) {
    // Roots keep the few tall bins of flat surroundings from drowning the rest.
    const Feature feature{keypoints[i],
                          Eigen::Matrix<float, 33, 1>(histograms[i].histogram).cwiseSqrt()};
    if (feature.descriptor.allFinite()) features.push_back(feature);
  }
  return features;
}

}  // namespace cenote
