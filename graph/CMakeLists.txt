cenote_library(graph PUBLIC cenote::core PRIVATE external::ceres TBB::tbb)
