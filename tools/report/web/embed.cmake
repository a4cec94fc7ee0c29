# Sets `embedded_assets` to a source file that holds the report's page, style and scripts, and
# the Python of `cenote trials`.
find_path(THREE_DIR examples/js/controls/OrbitControls.js PATHS ${CMAKE_PREFIX_PATH} ENV CMAKE_PREFIX_PATH
  /usr /usr/local PATH_SUFFIXES share/javascript/three share/threejs NO_DEFAULT_PATH REQUIRED)
find_file(THREE_SCRIPT three.min.js PATHS ${THREE_DIR} PATH_SUFFIXES build NO_DEFAULT_PATH REQUIRED)
set(web ${CMAKE_CURRENT_LIST_DIR})
set(scripts ${THREE_SCRIPT} ${THREE_DIR}/examples/js/controls/OrbitControls.js
  ${web}/shapes.js ${web}/map_view.js ${web}/panels.js ${web}/operator.js ${web}/steering.js ${web}/app.js)
set(script_parts "")
foreach(script ${scripts})
  string(APPEND script_parts ".incbin \"${script}\"\n.ascii \";\\n\"\n")
endforeach()

set(trials ${PROJECT_SOURCE_DIR}/tools/trials)
set(trials_archive ${CMAKE_CURRENT_BINARY_DIR}/trials.zip)
file(GLOB_RECURSE trials_files CONFIGURE_DEPENDS RELATIVE ${trials} ${trials}/*.py)
execute_process(COMMAND ${CMAKE_COMMAND} -E tar cf ${trials_archive} --format=zip --mtime=2000-01-01
  ${trials_files} WORKING_DIRECTORY ${trials} COMMAND_ERROR_IS_FATAL ANY)
list(TRANSFORM trials_files PREPEND ${trials}/)

# A compiler cache cannot see into .incbin, so the contents' hashes go into the source too.
set(assets ${web}/page.html ${web}/style.css ${scripts} ${trials_files})
set(asset_hashes "")
foreach(asset ${assets})
  file(MD5 ${asset} hash)
  string(APPEND asset_hashes ${hash})
endforeach()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${assets})
set(embedded_assets ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
configure_file(${web}/assets.cpp.in ${embedded_assets} @ONLY)
