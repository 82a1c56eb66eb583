# The extension module teuksep._native. pip builds it, through pyproject.toml.
cmake_minimum_required(VERSION 3.25)
project(teuksep_python LANGUAGES CXX)

option(TEUKSEP_NATIVE "Compile for this processor" ON)
option(TEUKSEP_WERROR "Treat warnings as errors" OFF)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

add_subdirectory(.. teuksep)

find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR "teuksep: the headers of Python were not found. Install python3-dev (apt).")
endif()
find_package(nanobind CONFIG REQUIRED)

# A compiler takes up to 2 GB, so more than a few at once can exhaust a laptop.
set_property(GLOBAL PROPERTY JOB_POOLS compilers=4)
set(CMAKE_JOB_POOL_COMPILE compilers)

teuksep_add_library(kernels double dd)
nanobind_add_module(_native NOMINSIZE NB_SUPPRESS_WARNINGS native/double.cpp native/dd.cpp native/module.cpp)
target_link_libraries(_native PRIVATE kernels $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_CXX>)
target_compile_options(_native PRIVATE -Wall -Wextra -Wpedantic $<$<BOOL:${TEUKSEP_WERROR}>:-Werror>
                                       $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized -Wno-uninitialized>)

include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native TEUKSEP_HAS_MARCH_NATIVE)
if(TEUKSEP_NATIVE AND TEUKSEP_HAS_MARCH_NATIVE)
  target_compile_options(kernels PUBLIC -march=native)
endif()

# The kernels in double keep -O3. The rest gains little from it, and the user waits for the compiler.
set(built ${CMAKE_CURRENT_BINARY_DIR}/kernels)
set_source_files_properties(native/double.cpp ${built}_waves_double.cpp ${built}_pipeline_dd.cpp ${built}_self_force.cpp
                            ${built}_shifts.cpp ../cmake/compiled/algebra.cpp
                            PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)
set_source_files_properties(native/dd.cpp native/module.cpp ${built}_waves_dd.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)

install(TARGETS _native LIBRARY DESTINATION teuksep)
