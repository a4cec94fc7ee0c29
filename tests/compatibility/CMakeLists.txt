cmake_minimum_required(VERSION 3.22)
project(cenote_first_release LANGUAGES CXX)

find_package(cenote 0.1 REQUIRED)
add_executable(first_release first_release.cpp)
target_link_libraries(first_release PRIVATE cenote::cenote)
