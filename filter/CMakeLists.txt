cenote_library(filter PUBLIC cenote::match cenote::graph PRIVATE TBB::tbb)
