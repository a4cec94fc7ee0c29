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

# What one simulated robot needs. If a file is missing here, `cenote-explore` does not link.
string(JOIN "|" explore_drivers "sim/.*" "vision/(aerial_)?image"
  "bags/(recorder|mcap_writer|cdr_writer)" "checks/(world_check|finding)" "ros2/live_config"
  "files/(azimuth_times|beams|deskew|diagnostics|facts|float_scan|georeference|input_config)"
  "files/(child_process|cloud_header|file_io|odometry_repair|ply_points|python_finder|raw_frame)"
  "files/(text_.*|unpacker|word_lines|.*_writer|(number|reading|sonar)_table)"
  "files/(binary|cloud|mesh|octomap|pcd|pose|prior_map|state|survey|warp)_file")
cenote_share_with_explore(cenote_drivers "/(${explore_drivers})\\.cpp$")
string(JOIN "|" explore_commands "settings/.*" "results/.*" "commands/(explore|map_input|relocation)"
  "runs/(aerial_setup|progress|recording|robot_controls|run|saved_run)")
cenote_share_with_explore(cenote_commands "/(${explore_commands})\\.cpp$")
