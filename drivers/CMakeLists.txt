cenote_library(drivers
  PUBLIC cenote::planner
  PRIVATE external::octomap external::pcl external::assimp external::embree
          external::zlib external::bzip2 fmt::fmt TBB::tbb)
target_compile_definitions(cenote_drivers PRIVATE OCTOMAP_NODEBUGOUT)
