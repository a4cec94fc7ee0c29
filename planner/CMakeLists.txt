cenote_library(planner PUBLIC cenote::segslam PRIVATE external::ompl TBB::tbb)
