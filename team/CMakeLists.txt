cenote_library(team PUBLIC cenote::planner PRIVATE cenote::keypoints external::sodium fmt::fmt TBB::tbb)
cenote_share_with_explore(cenote_team "/team_(config|key)\\.cpp$")
