cenote_library(drivers
  PUBLIC cenote::team cenote::autonomy
  PRIVATE external::octomap external::pcl external::assimp external::embree
          external::zlib external::bzip2 external::lz4 external::zstd external::sqlite
          external::png external::cyclone fmt::fmt TBB::tbb)
target_compile_definitions(cenote_drivers PRIVATE OCTOMAP_NODEBUGOUT)
cenote_spare_compile_time(cenote_drivers)
