# Settings of our own programs. None of them reaches a consumer.
option(TEUKSEP_NATIVE "Compile for this processor" ON)
option(TEUKSEP_WERROR "Treat warnings as errors" OFF)
set(TEUKSEP_REFERENCE_DIR "" CACHE PATH "Other groups' tables. Tests that read them are skipped without it.")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

teuksep_find_component(io)
teuksep_find_component(mpi)

add_library(teuksep_settings INTERFACE)
target_link_libraries(teuksep_settings INTERFACE teuksep::teuksep)
target_include_directories(teuksep_settings INTERFACE examples tests)
target_compile_options(teuksep_settings INTERFACE -Wall -Wextra -Wpedantic $<$<BOOL:${TEUKSEP_WERROR}>:-Werror>)

# g++ 12 raises false alarms inside its own AVX-512 headers when Eigen calls them. The presets of clang keep the check.
target_compile_options(teuksep_settings INTERFACE $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized -Wno-uninitialized>)

# g++ compiles faster if it may hold 1 GB before it collects its own garbage.
target_compile_options(teuksep_settings INTERFACE $<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=1048576>)

include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native TEUKSEP_HAS_MARCH_NATIVE)
if(TEUKSEP_NATIVE AND TEUKSEP_HAS_MARCH_NATIVE)
  target_compile_options(teuksep_settings INTERFACE -march=native)
endif()
if(TEUKSEP_OPENMP)
  teuksep_find_openmp()
  target_link_libraries(teuksep_settings INTERFACE $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_CXX>)
endif()

# Our programs share the component compiled. The time of 50 digits is Boost's, which gains little from -O3.
list(APPEND TEUKSEP_PRECISIONS double dd mp50)
teuksep_find_component(compiled)
target_link_libraries(teuksep_compiled PRIVATE $<BUILD_INTERFACE:teuksep_settings>)
set(built ${PROJECT_BINARY_DIR}/teuksep_compiled)
set_source_files_properties(${built}_pipeline_dd.cpp ${built}_waves_double.cpp ${built}_self_force.cpp ${built}_shifts.cpp
                            cmake/compiled/algebra.cpp
                            PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)
set_source_files_properties(${built}_pipeline_mp50.cpp ${built}_waves_dd.cpp ${built}_waves_mp50.cpp
                            PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)

# Such a program spends its time in that library, so its own code needs little optimisation.
# Further arguments are linked too.
function(teuksep_use_compiled name)
  target_link_libraries(${name} PRIVATE teuksep::compiled teuksep_settings ${ARGN})
  target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()
