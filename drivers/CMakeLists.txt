cenote_library(drivers PARTS files bags checks sim ros2
  PUBLIC cenote::team cenote::autonomy
  PRIVATE external::octomap external::lzf external::assimp external::embree
          external::zlib external::bzip2 external::lz4 external::zstd external::sqlite
          external::png external::geographic
          nlohmann_json::nlohmann_json fmt::fmt TBB::tbb)

cenote_link_if_found(cenote_drivers external::cyclone "ros_node|raw_type" without_cyclone)

# Only this target sees OpenCV. Without that, it refuses images with a clear error.
add_library(cenote_opencv STATIC)
target_include_directories(cenote_opencv PRIVATE ${PROJECT_BINARY_DIR}/include)
target_link_libraries(cenote_opencv PRIVATE cenote::core)
if(TARGET external::opencv)
  target_sources(cenote_opencv PRIVATE vision/with_opencv.cpp)
  target_link_libraries(cenote_opencv PRIVATE external::opencv)
else()
  target_sources(cenote_opencv PRIVATE vision/without_opencv.cpp)
endif()
file(GLOB vision_sources CONFIGURE_DEPENDS vision/*.cpp)
list(FILTER vision_sources EXCLUDE REGEX _opencv.cpp)
target_sources(cenote_drivers PRIVATE ${vision_sources})
target_link_libraries(cenote_drivers PRIVATE cenote_opencv)

target_compile_definitions(cenote_drivers PRIVATE OCTOMAP_NODEBUGOUT)
cenote_spare_compile_time(cenote_drivers)

# The program carries this script as a string.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS files/survey_reader.py)
file(READ files/survey_reader.py survey_reader)
file(CONFIGURE OUTPUT survey_reader.inc CONTENT [[R"script(@survey_reader@)script"]] @ONLY)
target_include_directories(cenote_drivers PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

# These parts only call the libraries, and full optimisation would double the time to compile them.
cenote_library(commands PARTS settings results runs teams commands
  PUBLIC cenote::drivers cenote::keypoints
  PRIVATE cenote::cuda tomlplusplus::tomlplusplus fmt::fmt TBB::tbb)
target_compile_options(cenote_commands PRIVATE -O1)
cenote_spare_compile_time(cenote_commands)

cenote_leave_unoptimised(files/facts.cpp settings/settings_text.cpp)
