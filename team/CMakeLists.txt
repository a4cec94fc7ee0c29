cenote_library(team PUBLIC cenote::planner PRIVATE cenote::keypoints fmt::fmt TBB::tbb)
