cenote_library(segslam PUBLIC cenote::filter PRIVATE TBB::tbb)
