# Apart from `match`, so that SLAM and planning link without PCL.
cenote_library(keypoints PUBLIC cenote::match PRIVATE external::pcl_features TBB::tbb)
cenote_spare_compile_time(cenote_keypoints)
