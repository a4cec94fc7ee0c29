cmake_minimum_required(VERSION 3.22)
project(cenote_example LANGUAGES CXX)

find_package(cenote REQUIRED)
add_executable(explore_hall explore_hall.cpp)
target_link_libraries(explore_hall PRIVATE cenote::cenote)
