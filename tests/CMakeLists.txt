find_package(GTest REQUIRED)
cenote_import(rapidcheck HEADER rapidcheck.h LIBRARIES rapidcheck)
cenote_expose_headers()

function(cenote_tests name)
  cmake_parse_arguments(ARG "" "" "FOLDERS;LIBRARIES" ${ARGN})
  list(TRANSFORM ARG_FOLDERS APPEND /*.cpp)
  file(GLOB sources CONFIGURE_DEPENDS ${ARG_FOLDERS})
  # Only the parallel writers are checked for races.
  if(CENOTE_SANITIZE STREQUAL thread AND "${sources}" MATCHES "sharing_test")
    list(FILTER sources INCLUDE REGEX "sharing_test")
  endif()
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE ${ARG_LIBRARIES} external::rapidcheck GTest::gmock_main)
  target_compile_definitions(${name} PRIVATE OCTOMAP_NODEBUGOUT
    CENOTE_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
  # The code under test is optimised; the tests themselves compile much faster if they are not.
  target_compile_options(${name} PRIVATE -O0)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
endfunction()

# The octree's tests stand alone, so that checking them for races builds nothing else.
cenote_tests(cenote-octree-tests FOLDERS octree LIBRARIES cenote::octree external::highway)
# Whole runs are too slow under the sanitisers.
if(NOT CENOTE_SANITIZE)
  set(whole_runs segslam scenarios)
endif()
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(cenote_test_support STATIC ${support_sources})
target_compile_options(cenote_test_support PRIVATE -O0)
target_link_libraries(cenote_test_support PUBLIC cenote_cli GTest::gmock
  external::zlib external::bzip2 external::lz4 external::zstd external::sqlite)
cenote_tests(cenote-tests
  FOLDERS core match keypoints graph filter planner team autonomy drivers tools ${whole_runs}
  LIBRARIES cenote_test_support external::octomap external::assimp)

if(whole_runs)
  target_sources(cenote-tests PRIVATE ../tools/bench/operations_benchmark.cpp)
  target_link_libraries(cenote-tests PRIVATE fmt::fmt)
endif()

if(CENOTE_FUZZ)
  add_executable(cenote-fuzz fuzz/samples.cpp fuzz/targets.cpp)
  target_compile_options(cenote-fuzz PRIVATE -O0)
  target_link_options(cenote-fuzz PRIVATE -fsanitize=fuzzer)
  target_link_libraries(cenote-fuzz PRIVATE cenote_test_support)
endif()

if(NOT CENOTE_SANITIZE)
  add_test(NAME Examples.ASeparateProjectLinksTheInstalledLibrary
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/installed_example ${PROJECT_BINARY_DIR})
endif()

if(CENOTE_PYTHON)
  add_dependencies(cenote-tests cenote-explore)
  foreach(part api benchmarks commands compatibility docs first_run includes live rclpy readings reading_topics georeferencing report survey trials)
    add_test(NAME Python.${part} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
      COMMAND ${Python_EXECUTABLE} -m pytest -q tests/python/test_${part}.py)
    set_tests_properties(Python.${part} PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
  endforeach()
  # A simulated robot does not wait for a busy machine.
  set_tests_properties(Python.live Python.commands Python.rclpy PROPERTIES RUN_SERIAL ON)
endif()
