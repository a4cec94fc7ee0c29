#include "cenote/keypoints/internal/pcl_clouds.hpp"

#include <pcl/features/normal_3d.h>
#include <pcl/search/kdtree.h>

namespace cenote {

PclSurface::PclSurface(const std::vector<Vector3>& all, double radius) {
  if (all.empty()) return;
  const PclCloud::Ptr cloud = pcl_cloud_of(all);
  pcl::NormalEstimation<pcl::PointXYZ, pcl::Normal> estimation;
  estimation.setInputCloud(cloud);
  estimation.setRadiusSearch(radius);
  PclNormals found;
  estimation.compute(found);
  for (size_t i = 0; i < found.size(); ++i) {
    if (!found[i].getNormalVector3fMap().allFinite()) continue;
    points->push_back((*cloud)[i]);
    normals->push_back(found[i]);
  }
}

}  // namespace cenote
