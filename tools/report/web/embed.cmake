# Sets `embedded_assets` to a source file that holds the report's page, style and scripts.
find_path(THREE_DIR three.min.js PATHS /usr/share/javascript/three /usr/local/share/javascript/three REQUIRED)
set(web ${CMAKE_CURRENT_LIST_DIR})
set(scripts ${THREE_DIR}/three.min.js ${THREE_DIR}/examples/js/controls/OrbitControls.js
  ${web}/shapes.js ${web}/map_view.js ${web}/panels.js ${web}/operator.js ${web}/steering.js ${web}/app.js)
set(script_parts "")
foreach(script ${scripts})
  string(APPEND script_parts ".incbin \"${script}\"\n.ascii \";\\n\"\n")
endforeach()

# A compiler cache cannot see into .incbin, so the contents' hashes go into the source too.
set(assets ${web}/page.html ${web}/style.css ${scripts})
set(asset_hashes "")
foreach(asset ${assets})
  file(MD5 ${asset} hash)
  string(APPEND asset_hashes ${hash})
endforeach()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${assets})
set(embedded_assets ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
configure_file(${web}/assets.cpp.in ${embedded_assets} @ONLY)
