find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
# pybind11 must be new enough for the NumPy that it meets, so the interpreter's own comes first.
execute_process(COMMAND ${Python_EXECUTABLE} -m pybind11 --cmakedir OUTPUT_VARIABLE own_pybind11
  OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(pybind11 2.12 CONFIG REQUIRED HINTS ${own_pybind11})

file(GLOB python_sources CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(cenote_python NO_EXTRAS ${python_sources})
target_link_libraries(cenote_python PRIVATE cenote_cli TBB::tbb)
target_compile_options(cenote_python PRIVATE -O1)
target_compile_definitions(cenote_python PRIVATE CENOTE_VERSION="${PROJECT_VERSION}")
# Another module in the process may bring its own copies of the same templates.
target_link_options(cenote_python PRIVATE LINKER:--exclude-libs,ALL)

# build/python is importable as it stands.
set(package ${PROJECT_BINARY_DIR}/python/cenote)
set_target_properties(cenote_python PROPERTIES OUTPUT_NAME _core UNITY_BUILD ON
  LIBRARY_OUTPUT_DIRECTORY ${package})
file(GLOB python_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/cenote cenote/*.py cenote/*.pyi)
foreach(name ${python_files})
  configure_file(cenote/${name} ${package}/${name} COPYONLY)
endforeach()

if(SKBUILD)
  install(TARGETS cenote_python DESTINATION cenote)
endif()
