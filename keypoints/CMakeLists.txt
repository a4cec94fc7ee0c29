# Apart from `match`, so that SLAM and planning link without PCL.
cenote_library(keypoints PUBLIC cenote::match PRIVATE TBB::tbb)
cenote_spare_compile_time(cenote_keypoints)

cenote_link_if_found(cenote_keypoints external::pcl "detectors|features|pcl_clouds" without_pcl)
