cenote_expose_headers()

# Everything but `main`, so that tests can call the commands in their own process.
file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp report/*.cpp)
list(FILTER cli_sources EXCLUDE REGEX "/(main|explore_only)\\.cpp$")
include(report/web/embed.cmake)
add_library(cenote_cli STATIC ${cli_sources} ${embedded_assets})
cenote_precompile(cenote_cli)
# The work is done in the libraries, and full optimisation would double the time to compile this.
target_compile_options(cenote_cli PRIVATE -O1)
cenote_spare_compile_time(cenote_cli)
target_compile_definitions(cenote_cli PRIVATE CENOTE_VERSION="${PROJECT_VERSION}")
target_link_libraries(cenote_cli PUBLIC cenote::commands
  PRIVATE external::cairo external::httplib CLI11::CLI11 fmt::fmt TBB::tbb)

add_executable(cenote cli/main.cpp)
target_link_libraries(cenote PRIVATE cenote_cli)

# The same program with only `explore` and `view`, which ./run builds first.
cenote_share_with_explore(cenote_cli
  "/(assets|command_line|(printed|trials|view)_commands?|canvas|map_picture|scene_json|web_[a-z]+)\\.cpp$")
add_executable(cenote-explore EXCLUDE_FROM_ALL cli/main.cpp cli/explore_only.cpp)
target_compile_options(cenote-explore PRIVATE -O0)
target_link_libraries(cenote-explore PRIVATE cenote_cli_explore cenote_commands_explore
  cenote_drivers_explore cenote_team_explore)

if(benchmark_FOUND)
  file(GLOB bench_sources CONFIGURE_DEPENDS bench/*.cpp)
  add_executable(cenote-bench ${bench_sources})
  target_compile_definitions(cenote-bench PRIVATE OCTOMAP_NODEBUGOUT)
  target_link_libraries(cenote-bench PRIVATE cenote_cli external::octomap external::highway
    benchmark::benchmark CLI11::CLI11 fmt::fmt TBB::tbb)
endif()

cenote_leave_unoptimised(cli/command_line.cpp bench/main.cpp report/web_viewer.cpp ${embedded_assets})

if(CENOTE_PYTHON)
  add_subdirectory(python)
endif()
