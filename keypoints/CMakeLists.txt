# Apart from `match`, so that SLAM and planning link without PCL.
cenote_library(keypoints PUBLIC cenote::match PRIVATE TBB::tbb)
cenote_spare_compile_time(cenote_keypoints)

get_target_property(sources cenote_keypoints SOURCES)
if(TARGET external::pcl)
  list(FILTER sources EXCLUDE REGEX "/without_pcl\\.cpp$")
  target_link_libraries(cenote_keypoints PRIVATE external::pcl)
else()
  list(FILTER sources EXCLUDE REGEX "/(detectors|features|pcl_clouds)\\.cpp$")
endif()
set_property(TARGET cenote_keypoints PROPERTY SOURCES ${sources})
