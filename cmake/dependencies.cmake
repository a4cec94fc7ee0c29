find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)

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
cenote_import(octomap HEADER octomap/OcTree.h LIBRARIES octomap octomath)
cenote_import(assimp HEADER assimp/Importer.hpp LIBRARIES assimp)
cenote_import(cairo HEADER cairo.h SUFFIXES cairo LIBRARIES cairo)
cenote_import(pcl HEADER pcl/pcl_config.h SUFFIXES pcl-1.12 pcl-1.13 pcl-1.14 pcl-1.15
              LIBRARIES pcl_io pcl_common)

find_path(EMBREE4_INCLUDE_DIR embree4/rtcore.h)
if(EMBREE4_INCLUDE_DIR)
  cenote_import(embree HEADER embree4/rtcore.h LIBRARIES embree4)
else()
  cenote_import(embree HEADER embree3/rtcore.h LIBRARIES embree3)
endif()
