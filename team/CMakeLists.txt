cenote_library(team PUBLIC cenote::planner PRIVATE fmt::fmt TBB::tbb)
