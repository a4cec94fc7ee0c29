cenote_library(device PUBLIC cenote::core PRIVATE fmt::fmt TBB::tbb)

# Only the command links this, so that the library needs no CUDA.
if(CENOTE_HAS_CUDA)
  add_library(cenote_cuda STATIC internal/cuda_device.cu)
  target_include_directories(cenote_cuda PRIVATE ${PROJECT_BINARY_DIR}/include)
  target_compile_definitions(cenote_cuda INTERFACE CENOTE_HAS_CUDA)
  # A fused multiply-add would round differently from the CPU's path.
  target_compile_options(cenote_cuda PRIVATE --fmad=false
    $<$<BOOL:${CENOTE_WERROR}>:--Werror=all-warnings>)
else()
  add_library(cenote_cuda INTERFACE)
endif()
add_library(cenote::cuda ALIAS cenote_cuda)
