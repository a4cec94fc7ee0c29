message(STATUS "If a library is missing, `./run setup` installs them all")

# The system's optional libraries, such as the PCL that ROS brings, do not link with conda-forge's.
cmake_path(GET CMAKE_CXX_COMPILER PARENT_PATH compiler_folder)
if(EXISTS ${compiler_folder}/../conda-meta)
  list(APPEND CMAKE_IGNORE_PREFIX_PATH / /usr /usr/local)
endif()

find_package(Threads REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
find_package(benchmark QUIET)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(PkgConfig REQUIRED)

# Imports a library by its files. The packages' own CMake files would link all of VTK, Qt and
# Boost, or set compiler flags for the whole project.
function(cenote_import name)
  cmake_parse_arguments(ARG "" "HEADER" "SUFFIXES;LIBRARIES" ${ARGN})
  find_path(${name}_INCLUDE_DIR ${ARG_HEADER} PATH_SUFFIXES ${ARG_SUFFIXES} REQUIRED)
  add_library(external::${name} INTERFACE IMPORTED)
  target_include_directories(external::${name} INTERFACE ${${name}_INCLUDE_DIR})
  foreach(library ${ARG_LIBRARIES})
    find_library(${library}_LIBRARY ${library} REQUIRED)
    target_link_libraries(external::${name} INTERFACE ${${library}_LIBRARY})
  endforeach()
endfunction()

cenote_import(highway HEADER hwy/highway.h LIBRARIES hwy)
cenote_import(ompl HEADER ompl/config.h SUFFIXES ompl-1.5 ompl-1.6 ompl-1.7 LIBRARIES ompl)
cenote_import(ceres HEADER ceres/problem.h LIBRARIES ceres glog)
target_compile_definitions(external::ceres INTERFACE GLOG_USE_GLOG_EXPORT)
cenote_import(zlib HEADER zlib.h LIBRARIES z)
cenote_import(bzip2 HEADER bzlib.h LIBRARIES bz2)
cenote_import(lz4 HEADER lz4frame.h LIBRARIES lz4)
cenote_import(zstd HEADER zstd.h LIBRARIES zstd)
cenote_import(sqlite HEADER sqlite3.h LIBRARIES sqlite3)
cenote_import(sodium HEADER sodium.h LIBRARIES sodium)
cenote_import(png HEADER png.h LIBRARIES png)
cenote_import(geographic HEADER GeographicLib/UTMUPS.hpp LIBRARIES GeographicLib)
cenote_import(octomap HEADER octomap/OcTree.h LIBRARIES octomap octomath)
cenote_import(assimp HEADER assimp/Importer.hpp LIBRARIES assimp)
cenote_import(cairo HEADER cairo.h SUFFIXES cairo LIBRARIES cairo)
cenote_import(lzf HEADER lzf.h SUFFIXES liblzf LIBRARIES lzf)

# Debian compiles it into a library, and conda-forge has only its header.
cenote_import(httplib HEADER httplib.h)
pkg_check_modules(compiled_httplib QUIET IMPORTED_TARGET cpp-httplib)
if(compiled_httplib_FOUND AND compiled_httplib_INCLUDEDIR STREQUAL httplib_INCLUDE_DIR)
  target_link_libraries(external::httplib INTERFACE PkgConfig::compiled_httplib)
  # Its header calls OpenSSL too, which its pkg-config file does not say.
  if(compiled_httplib_CFLAGS MATCHES OPENSSL_SUPPORT)
    cenote_import(crypto HEADER openssl/crypto.h LIBRARIES crypto)
    target_link_libraries(external::httplib INTERFACE external::crypto)
  endif()
endif()

# The header that is looked for is in releases 0.9 and 0.10 only. ROS 2 Humble and Jazzy have 0.10.
file(GLOB ros_prefixes /opt/ros/*)
find_path(cyclone_INCLUDE_DIR dds/ddsi/q_radmin.h PATHS ${ros_prefixes}
          PATH_SUFFIXES include include/CycloneDDS)
if(cyclone_INCLUDE_DIR AND EXISTS ${cyclone_INCLUDE_DIR}/dds/ddsi/ddsi_typelib.h)
  string(REGEX REPLACE "/include(/CycloneDDS)?$" "" cyclone_prefix ${cyclone_INCLUDE_DIR})
  find_library(ddsc_LIBRARY ddsc HINTS ${cyclone_prefix}/lib/${CMAKE_SYSTEM_PROCESSOR}-linux-gnu
               ${cyclone_prefix}/lib REQUIRED)
  cenote_import(cyclone HEADER dds/dds.h LIBRARIES ddsc)
  file(GLOB iceoryx_headers ${cyclone_prefix}/include/iceoryx/v*)
  target_include_directories(external::cyclone INTERFACE ${iceoryx_headers})
endif()

option(CENOTE_PCL "Match by keypoints, if PCL is installed" ON)
find_path(pcl_INCLUDE_DIR pcl/pcl_config.h PATH_SUFFIXES pcl-1.12 pcl-1.13 pcl-1.14 pcl-1.15)
if(CENOTE_PCL AND pcl_INCLUDE_DIR)
  cenote_import(pcl HEADER pcl/pcl_config.h
                LIBRARIES pcl_keypoints pcl_features pcl_search pcl_kdtree pcl_common)
endif()

option(CENOTE_OPENCV "Track images and match aerial ones, if OpenCV is installed" ON)
find_path(opencv_INCLUDE_DIR opencv2/video/tracking.hpp PATH_SUFFIXES opencv4)
if(CENOTE_OPENCV AND opencv_INCLUDE_DIR)
  cenote_import(opencv HEADER opencv2/video/tracking.hpp SUFFIXES opencv4
                LIBRARIES opencv_video opencv_imgproc opencv_core)
endif()

find_path(EMBREE4_INCLUDE_DIR embree4/rtcore.h)
if(EMBREE4_INCLUDE_DIR)
  cenote_import(embree HEADER embree4/rtcore.h LIBRARIES embree4)
else()
  cenote_import(embree HEADER embree3/rtcore.h LIBRARIES embree3)
endif()
