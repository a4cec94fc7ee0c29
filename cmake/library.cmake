# Makes the current folder's headers reachable as <cenote/FOLDER/...>.
function(cenote_expose_headers)
  get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include/cenote)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/include/cenote/${folder}
       SYMBOLIC)
endfunction()

# Declares cenote::NAME from every source file under the current folder.
function(cenote_library name)
  cmake_parse_arguments(ARG "" "" "PUBLIC;PRIVATE" ${ARGN})
  cenote_expose_headers()
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(cenote_${name} STATIC ${sources})
  add_library(cenote::${name} ALIAS cenote_${name})
  set_target_properties(cenote_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(cenote_${name} PRIVATE -fno-semantic-interposition)
  target_include_directories(cenote_${name} PUBLIC ${PROJECT_BINARY_DIR}/include)
  target_link_libraries(cenote_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
endfunction()
