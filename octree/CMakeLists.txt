cenote_library(octree PUBLIC cenote::device PRIVATE external::highway TBB::tbb)

# Highway includes these files once for each instruction set.
file(GLOB kernels internal/*_kernel.cpp)
set_source_files_properties(${kernels} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)
set(unused_targets "HWY_SSSE3|HWY_SSE4")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  # SVE's vectors have no fixed size, so they cannot be members of a struct.
  set(unused_targets "HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128")
endif()
target_compile_definitions(cenote_octree PRIVATE "HWY_DISABLED_TARGETS=(${unused_targets})")
