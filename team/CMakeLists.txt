cenote_library(team PUBLIC cenote::planner PRIVATE cenote::keypoints external::sodium fmt::fmt TBB::tbb)
