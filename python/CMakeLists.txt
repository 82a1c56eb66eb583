# The extension modules of the package teuksep. pip builds them, through pyproject.toml.
cmake_minimum_required(VERSION 3.25)
project(teuksep_python LANGUAGES CXX)

option(TEUKSEP_NATIVE "Compile for this processor. Otherwise compile for all, and on x86-64 for AVX2 as well" ON)
option(TEUKSEP_WERROR "Treat warnings as errors" OFF)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

add_subdirectory(.. teuksep)

find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
if(NOT Python_FOUND)
  message(FATAL_ERROR "teuksep: the headers of Python were not found. Install python3-dev (apt).")
endif()
find_package(nanobind CONFIG REQUIRED)

teuksep_find_openmp()
if(TEUKSEP_OPENMP AND NOT TARGET OpenMP::OpenMP_CXX)
  message(WARNING "teuksep: OpenMP was not found, so the package will have one thread. On a Mac: brew install libomp")
endif()

# A compiler takes up to 2 GB, so more than a few at once can exhaust a laptop.
set_property(GLOBAL PROPERTY JOB_POOLS compilers=4)
set(CMAKE_JOB_POOL_COMPILE compilers)

# The stable ABI serves every Python from 3.12 on. nanobind ignores it before that.
function(add_extension target)
  nanobind_add_module(${target} STABLE_ABI NOMINSIZE NB_SUPPRESS_WARNINGS ${ARGN})
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic $<$<BOOL:${TEUKSEP_WERROR}>:-Werror>
                                           $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized -Wno-uninitialized>)
endfunction()

# teuksep._native, with the compiler flags that follow the name. teuksep/_kernels.py picks one at import.
function(add_kernels name)
  teuksep_add_library(${name} double dd)
  target_compile_options(${name} PUBLIC ${ARGN} $<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=1048576>)
  add_extension(native_${name} native/double.cpp native/dd.cpp native/module.cpp)
  target_link_libraries(native_${name} PRIVATE ${name} $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_CXX>)
  set_target_properties(native_${name} PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY _builds/${name})
  install(TARGETS native_${name} LIBRARY DESTINATION teuksep/_builds/${name})

  # The kernels in double keep -O3. The rest gains little from it, and the user waits for the compiler.
  set(built ${CMAKE_CURRENT_BINARY_DIR}/${name})
  set_source_files_properties(native/double.cpp ${built}_waves_double.cpp ${built}_pipeline_dd.cpp
                              ${built}_self_force.cpp ${built}_shifts.cpp ../cmake/compiled/algebra.cpp
                              PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)
  set_source_files_properties(native/dd.cpp native/module.cpp ${built}_waves_dd.cpp
                              PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
endfunction()

add_extension(_processor processor/module.cpp processor/in_use.cpp)
install(TARGETS _processor LIBRARY DESTINATION teuksep)

include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native TEUKSEP_HAS_MARCH_NATIVE)
if(TEUKSEP_NATIVE AND TEUKSEP_HAS_MARCH_NATIVE)
  add_kernels(native -march=native)
  set_source_files_properties(processor/in_use.cpp PROPERTIES COMPILE_OPTIONS -march=native)
else()
  add_kernels(baseline)
  include(CheckCXXSymbolExists)
  check_cxx_symbol_exists(__x86_64__ "" TEUKSEP_IS_X86_64)
  if(TEUKSEP_IS_X86_64)
    add_kernels(avx2 -march=x86-64-v3)
  endif()
endif()
