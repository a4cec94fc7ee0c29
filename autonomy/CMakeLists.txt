cenote_library(autonomy PUBLIC cenote::planner)
