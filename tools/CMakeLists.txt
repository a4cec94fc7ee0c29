cenote_expose_headers()
file(GLOB bench_sources CONFIGURE_DEPENDS bench/*.cpp)
add_executable(cenote-bench ${bench_sources})
target_compile_definitions(cenote-bench PRIVATE OCTOMAP_NODEBUGOUT)
target_link_libraries(cenote-bench PRIVATE cenote::drivers external::octomap CLI11::CLI11
  nlohmann_json::nlohmann_json fmt::fmt TBB::tbb)
