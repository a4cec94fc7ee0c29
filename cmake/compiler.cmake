if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# Assertions on, and optimised only as far as is quick to compile.
set(CMAKE_CXX_FLAGS_SANITIZE "-Og -D_GLIBCXX_ASSERTIONS -DEIGEN_NO_DEBUG")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # With paths relative to the build folder, another build folder can reuse what is compiled.
  set(CMAKE_CXX_COMPILER_LAUNCHER
    env CCACHE_SLOPPINESS=locale,pch_defines,time_macros CCACHE_BASEDIR=${PROJECT_BINARY_DIR}
    ${CCACHE})
endif()

# nvcc takes none of these.
function(cenote_add_options)
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:${ARGN}>")
endfunction()

cenote_add_options(-Wall -Wextra -Wshadow -fno-math-errno -fno-semantic-interposition)
if(CENOTE_WERROR)
  cenote_add_options(-Werror)
endif()

# A precompiled header from the cache would otherwise count as out of date.
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang AND NOT CMAKE_UNITY_BUILD)
  cenote_add_options("SHELL:-Xclang -fno-pch-timestamp")
endif()

# Scalar code leans on popcnt and roundss. Wider vectors are chosen at run time, and without
# the tuning Clang would store each of those in two halves.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  cenote_add_options(-march=x86-64-v2 -mtune=generic)
endif()

if(CENOTE_SANITIZE)
  add_compile_options(-fsanitize=${CENOTE_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${CENOTE_SANITIZE})
  # Checks on every pointer in Eigen's expression templates are slow to compile, and the
  # address sanitiser catches the same faults.
  add_compile_options(-fno-sanitize=null,alignment,vptr,object-size,pointer-overflow)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    add_compile_options(--param=asan-instrumentation-with-call-threshold=0
      -fno-sanitize-address-use-after-scope)
  endif()
endif()

if(CENOTE_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
