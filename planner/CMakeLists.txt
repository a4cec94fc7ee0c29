cenote_library(planner PUBLIC cenote::segslam PRIVATE external::ompl TBB::tbb)

# Unoptimised, its many small simulations would take most of the sanitised tests' time.
if(CENOTE_SANITIZE)
  set_source_files_properties(internal/control/response_estimator.cpp PROPERTIES
    COMPILE_OPTIONS -O2 SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)
endif()
