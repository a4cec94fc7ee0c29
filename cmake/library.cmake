# Makes the current folder's headers reachable as <cenote/FOLDER/...>.
function(cenote_expose_headers)
  get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include/cenote)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/include/cenote/${folder}
       SYMBOLIC)
endfunction()

# Parsing Eigen is a third of the build, so it is done once. A unity build gets that for free.
if(NOT CMAKE_UNITY_BUILD)
  file(CONFIGURE OUTPUT precompiled.cpp CONTENT "")
  add_library(cenote_precompiled OBJECT ${PROJECT_BINARY_DIR}/precompiled.cpp)
  target_link_libraries(cenote_precompiled PRIVATE Eigen3::Eigen)
  target_precompile_headers(cenote_precompiled PRIVATE
    <Eigen/Geometry> <algorithm> <filesystem> <functional> <memory> <optional> <span> <variant>)
endif()

function(cenote_precompile target)
  if(TARGET cenote_precompiled)
    target_precompile_headers(${target} REUSE_FROM cenote_precompiled)
  endif()
endfunction()

# For code in which the sanitised tests spend far less time than the optimiser would.
function(cenote_spare_compile_time target)
  if(CENOTE_SANITIZE AND NOT CENOTE_FUZZ STREQUAL long)
    target_compile_options(${target} PRIVATE -O0)
  endif()
endfunction()

# For files that only parse and print, and take several times as long to compile when optimised.
function(cenote_leave_unoptimised)
  set_source_files_properties(${ARGN} PROPERTIES
    COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()

# Declares cenote::NAME from every source file under the current folder, or under some PARTS of it.
function(cenote_library name)
  cmake_parse_arguments(ARG "" "" "PARTS;PUBLIC;PRIVATE" ${ARGN})
  cenote_expose_headers()
  set(patterns *.cpp)
  if(ARG_PARTS)
    list(TRANSFORM ARG_PARTS APPEND /*.cpp OUTPUT_VARIABLE patterns)
  endif()
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
  add_library(cenote_${name} STATIC ${sources})
  add_library(cenote::${name} ALIAS cenote_${name})
  target_include_directories(cenote_${name} PUBLIC ${PROJECT_BINARY_DIR}/include)
  cenote_precompile(cenote_${name})
  target_link_libraries(cenote_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
endfunction()

# Links `library` if it was found. The files named by the pattern `users` need it, and the file
# `fallback` takes their place otherwise.
function(cenote_link_if_found target library users fallback)
  get_target_property(sources ${target} SOURCES)
  if(TARGET ${library})
    list(FILTER sources EXCLUDE REGEX "/${fallback}\\.cpp$")
    target_link_libraries(${target} PRIVATE ${library})
  else()
    list(FILTER sources EXCLUDE REGEX "/(${users})\\.cpp$")
  endif()
  set_property(TARGET ${target} PROPERTY SOURCES ${sources})
endfunction()

# Gives `cenote-explore` the sources of `target` that match `pattern`. They are compiled once, for
# both programs. Call it when `target` has all its options.
function(cenote_share_with_explore target pattern)
  set(part ${target}_explore)
  get_target_property(rest ${target} SOURCES)
  set(shared ${rest})
  list(FILTER shared INCLUDE REGEX "${pattern}")
  list(FILTER rest EXCLUDE REGEX "${pattern}")
  add_library(${part} OBJECT ${shared})
  set_property(TARGET ${target} PROPERTY SOURCES ${rest} $<TARGET_OBJECTS:${part}>)
  foreach(kind COMPILE_OPTIONS COMPILE_DEFINITIONS INCLUDE_DIRECTORIES LINK_LIBRARIES)
    get_property(values TARGET ${target} PROPERTY ${kind})
    list(FILTER values EXCLUDE REGEX "^cenote::(team|drivers|commands)$")
    set_property(TARGET ${part} PROPERTY ${kind} ${values})
  endforeach()
  target_link_libraries(${part} PRIVATE cenote::autonomy)
  target_link_libraries(${part} INTERFACE ${values})
  cenote_precompile(${part})
endfunction()
