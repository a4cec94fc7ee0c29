cmake_minimum_required(VERSION 3.22)
project(cenote VERSION 0.1.0 LANGUAGES CXX)

option(CENOTE_TESTS "Build the tests" OFF)
option(CENOTE_PYTHON "Build the Python package" OFF)
option(CENOTE_CUDA "Build the GPU kernels if nvcc is found" ON)
option(CENOTE_WERROR "Treat compiler warnings as errors" OFF)
set(CENOTE_SANITIZE "" CACHE STRING "Value for -fsanitize, such as address,undefined or thread")
set(CENOTE_FUZZ "" CACHE STRING "With Clang and CENOTE_SANITIZE, build for a short or a long fuzzing")

include(cmake/compiler.cmake)
include(cmake/cuda.cmake)
include(cmake/dependencies.cmake)
include(cmake/library.cmake)

# Each folder may use only those before it.
foreach(folder core device octree match keypoints graph filter segslam planner team autonomy drivers tools)
  add_subdirectory(${folder})
endforeach()

if(NOT SKBUILD AND NOT CENOTE_SANITIZE)
  include(cmake/packaging.cmake)
endif()

if(CENOTE_TESTS)
  enable_testing()
  include(GoogleTest)
  add_subdirectory(tests)
endif()
