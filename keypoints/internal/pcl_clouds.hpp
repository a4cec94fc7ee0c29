#pragma once

#include <pcl/point_cloud.h>
#include <pcl/point_types.h>
#include "cenote/core/pose.hpp"

namespace cenote {

using PclCloud = pcl::PointCloud<pcl::PointXYZ>;
using PclNormals = pcl::PointCloud<pcl::Normal>;

template <typename Vectors>
PclCloud::Ptr pcl_cloud_of(const Vectors& points) {
  auto cloud = std::make_shared<PclCloud>();
  for (const auto& point : points)
    cloud->emplace_back().getVector3fMap() = point.template cast<float>();
  return cloud;
}

/// Points that have a normal, with those normals. They face the origin.
struct PclSurface {
  PclSurface(const std::vector<Vector3>& all, double radius);

  PclCloud::Ptr points = std::make_shared<PclCloud>();
  PclNormals::Ptr normals = std::make_shared<PclNormals>();
};

}  // namespace cenote
