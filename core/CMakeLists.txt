cenote_library(core PUBLIC Eigen3::Eigen PRIVATE fmt::fmt Threads::Threads)
