cenote_library(match PUBLIC cenote::octree PRIVATE TBB::tbb)
