cenote_library(octree PUBLIC cenote::device PRIVATE external::highway TBB::tbb)

# Highway includes these files once for each instruction set.
file(GLOB kernels internal/*_kernel.cpp)
set_source_files_properties(${kernels} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)
target_compile_definitions(cenote_octree PRIVATE "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4)")
