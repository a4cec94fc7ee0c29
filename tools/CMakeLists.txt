cenote_expose_headers()

# Everything but `main`, so that tests can call the commands in their own process.
file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp report/*.cpp)
list(FILTER cli_sources EXCLUDE REGEX "/main\\.cpp$")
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
