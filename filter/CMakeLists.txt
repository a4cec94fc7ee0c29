cenote_library(filter PUBLIC cenote::match PRIVATE TBB::tbb)
