add_custom_target(benchmarks)

# These are timed in turns with pybhpt, where Python has it.
foreach(name radial particle self_force)
  add_executable(bench_${name} ${name}.cpp)
  target_link_libraries(bench_${name} PRIVATE teuksep::compiled teuksep_settings)
  target_compile_definitions(bench_${name} PRIVATE TEUKSEP_BENCH_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
  add_dependencies(benchmarks bench_${name})
endforeach()

foreach(name orbits one_turn user_runs punctures shifts)
  add_executable(bench_${name} ${name}.cpp)
  teuksep_use_compiled(bench_${name})
  add_dependencies(benchmarks bench_${name})
endforeach()

find_package(benchmark QUIET)
if(NOT benchmark_FOUND)
  message(STATUS "teuksep: Google Benchmark was not found, so most benchmarks are left out")
  return()
endif()

# The pipeline in double and the baseline are compiled with the same flags.
foreach(name first_order second_order)
  add_executable(bench_${name} ${name}.cpp)
  target_link_libraries(bench_${name} PRIVATE teuksep::compiled teuksep_settings benchmark::benchmark)
  target_compile_definitions(bench_${name} PRIVATE EIGEN_DONT_PARALLELIZE)
endforeach()

add_executable(bench_layers layers.cpp)
target_link_libraries(bench_layers PRIVATE teuksep_settings benchmark::benchmark)
target_compile_definitions(bench_layers PRIVATE TEUKSEP_BENCH_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
find_package(GSL QUIET)
if(GSL_FOUND)
  target_link_libraries(bench_layers PRIVATE GSL::gsl)
  target_compile_definitions(bench_layers PRIVATE TEUKSEP_HAS_GSL)
endif()

add_dependencies(benchmarks bench_first_order bench_second_order bench_layers)
