cenote_library(segslam PUBLIC cenote::filter cenote::graph PRIVATE TBB::tbb)
