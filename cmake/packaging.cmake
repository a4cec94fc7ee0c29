# `cmake --install` and `cpack`: the command, the public headers and one shared library.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# With all of these inside it, a program that links it needs nothing but Eigen.
set(library_folders core device octree match graph filter segslam planner autonomy)
add_library(cenote_shared SHARED)
foreach(folder ${library_folders})
  target_sources(cenote_shared PRIVATE $<TARGET_OBJECTS:cenote_${folder}>)
  file(GLOB headers ${PROJECT_SOURCE_DIR}/${folder}/*.hpp)
  install(FILES ${headers} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/cenote/${folder})
endforeach()
target_link_libraries(cenote_shared PUBLIC Eigen3::Eigen PRIVATE cenote::autonomy)
target_include_directories(cenote_shared INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(cenote_shared INTERFACE cxx_std_20)
# With -march=native, Eigen would otherwise lay out a pose differently from the library.
target_compile_definitions(cenote_shared INTERFACE EIGEN_MAX_ALIGN_BYTES=16)
set_target_properties(cenote_shared PROPERTIES OUTPUT_NAME cenote EXPORT_NAME cenote
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/cenote)
install(TARGETS cenote)
install(TARGETS cenote_shared EXPORT cenote-targets)
install(EXPORT cenote-targets NAMESPACE cenote:: DESTINATION ${package_folder})
configure_file(cmake/cenote-config.cmake.in cenote-config.cmake @ONLY)
write_basic_package_version_file(cenote-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/cenote-config.cmake ${PROJECT_BINARY_DIR}/cenote-config-version.cmake
  DESTINATION ${package_folder})
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs examples TYPE DOC PATTERN __pycache__ EXCLUDE)

# What `ros2 launch cenote cenote.launch.py` looks for.
install(FILES package.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/cenote)
install(FILES examples/ros2/cenote.launch.py examples/ros2/cenote.rviz
  DESTINATION ${CMAKE_INSTALL_DATADIR}/cenote/launch)
file(TOUCH ${PROJECT_BINARY_DIR}/ament_marker)
install(FILES ${PROJECT_BINARY_DIR}/ament_marker RENAME cenote
  DESTINATION ${CMAKE_INSTALL_DATADIR}/ament_index/resource_index/packages)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Cenote project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Real-time 3D mapping, localisation and exploration under drift")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "fonts-dejavu-core, libeigen3-dev (>= 3.4)")
include(CPack)
